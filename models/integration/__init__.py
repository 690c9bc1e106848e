"""One stiff integrator for every published model.

`rosenbrock` writes a step for one system, `lanes` turns it into machine code that advances several
solves at once, and `driver` feeds those lanes with the rows of a batch.
"""
