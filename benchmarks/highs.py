"""HiGHS on an exported model: highs.py TRACE MODEL SECONDS. The last line of the trace also has the bound."""

import sys
from pathlib import Path

import highspy

if __name__ == "__main__":
    trace, model, seconds = sys.argv[1:]
    solver = highspy.Highs()
    solver.readModel(model)
    solver.setOptionValue("time_limit", float(seconds))
    with Path(trace).open("w", buffering=1) as file:
        solver.cbMipImprovingSolution.subscribe(
            lambda event: print(event.data_out.running_time, event.data_out.objective_function_value, file=file)
        )
        solver.run()
        found = solver.getInfo()
        if found.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            print(solver.getRunTime(), found.objective_function_value, found.mip_dual_bound, file=file)
