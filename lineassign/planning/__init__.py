"""The methods, which combine the integer programs and the compiled search behind one `solve`."""
