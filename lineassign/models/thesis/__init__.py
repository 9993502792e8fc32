"""The textbook models of line assignment, part by part and machine by machine, from shared constraint builders."""
