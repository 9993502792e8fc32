"""One function for each thing that a user does, for every front end.

A service takes the database's path, opens and closes it, and returns data. It prints nothing: progress, notices and
cancelling go through the `Hooks` that it is given.
"""
