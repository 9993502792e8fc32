"""`--method auto`: compiled search for the plan, with relaxations and SCIP for the proof."""
