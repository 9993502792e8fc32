"""`python -m lineassign`, for computers where pip's scripts are not on the path."""

from lineassign.cli import main

if __name__ == "__main__":
    main()
