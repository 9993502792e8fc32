"""The preprocessor, which builds the SCIP models. Only this package imports PySCIPOpt."""
