"""What is printed for the shop floor. Each kind of paper is made once, as forms, for a page or a workbook to show."""
