"""One step of Rodas5P (Steinebach 2023), written out for one system of equations.

The method is linearly implicit, L-stable and of order 5, with an error estimate and an interpolant
of order 4. Its cost does not grow with stiffness, and it keeps every linear conservation law.
"""

from collections.abc import Iterable, Sequence
from functools import reduce

from models.integration import driver
from models.integration.lanes import Lanes, MachineCode, Program, Value
from models.integration.problem import Equations

# fmt: off
_GAMMA = 0.21193756319429014
_LAST = (-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256,
         0.030198172008377946)
_POINTS = (
    (),
    (3.0,),
    (2.849394379747939, 0.45842242204463923),
    (-6.954028509809101, 2.489845061869568, -10.358996098473584),
    (2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641),
    _LAST,
    (*_LAST, 1.0),
    (*_LAST, 1.0, 1.0),
)
_COUPLINGS = (
    (),
    (-14.155112264123755,),
    (-17.97296035885952, -2.859693295451294),
    (147.12150275711716, -1.41221402718213, 71.68940251302358),
    (165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306),
    (24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125,
     -0.6610691825249471),
    (30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783,
     -19.097331116725623, -28.087943162872662),
    (37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047,
     -40.06618937091002, -54.66780262877968, -9.48861652309627),
)
_TIME_WEIGHTS = (_GAMMA, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734,
                 2.325825639765069, 0.0, 0.0, 0.0)
_INTERPOLANT = (
    (25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204,
     0.524948541321073, 1.1241088310450404, 0.4272876194431874, -0.17202221070155493),
    (-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796,
     20.176138334709044, 15.98066361424651, -6.789040303419874, -6.710236069923372),
    (11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643,
     -52.072871366152654, -59.78993625266729, -0.15582684282751913, 4.883087185713722),
)
# fmt: on
_SAFETY, _SHRINK, _GROW = 0.85, 0.2, 6.0

Sparse = dict[tuple[int, int], Value]


def compile_step(equations: Equations, width: int) -> MachineCode:
    """A function that tries a step in the first `width` lanes of the driver's table."""
    program, size = Program(width), equations.size
    step = program.load(driver.STEP)
    start = [program.load(driver.FIRST_STATE + i) for i in range(size)]
    slots = [program.load(driver.first_slot(size) + i) for i in range(equations.slot_count)]
    delayed = [program.load(driver.DELAYED + node) for node in range(len(driver.NODES))]

    here = [*start, *slots, delayed[0]]
    partials = equations.partials(here)
    matrix: Sparse = {(i, j): -value for (i, j), value in partials.items() if j < size}
    for i in range(size):
        matrix[i, i] = (1 / _GAMMA) / step + matrix.get((i, i), 0.0)
    factors = _Factors(matrix, size)
    drift = step * program.load(driver.DELAYED_SLOPE)

    stages: list[list[Value]] = [[] for _ in range(size)]  # by state, then by stage
    for stage, (weights, couplings) in enumerate(zip(_POINTS, _COUPLINGS, strict=True)):
        point = [_combine(weights, stages[i], start[i]) for i in range(size)]
        right = list(equations.rates([*point, *slots, delayed[min(stage, len(delayed) - 1)]]))
        for i in range(size):
            if stage:
                right[i] += _combine(couplings, stages[i]) / step
            if (i, size) in partials and _TIME_WEIGHTS[stage]:
                right[i] += _TIME_WEIGHTS[stage] * drift * partials[i, size]
        for i, increment in enumerate(factors.solve(right)):
            stages[i].append(increment)
    end = [point[i] + stages[i][-1] for i in range(size)]

    errors = [increments[-1] for increments in stages]
    error = _judge(program, start, end, errors, equations.negligible(here))
    for i in range(size):
        row = driver.first_curve(size) + i * driver.CURVE_ROWS
        program.store(row, start[i])
        for k, weights in enumerate(_INTERPOLANT, 1):
            program.store(row + k, _combine(weights, stages[i]))
        program.store(driver.FIRST_STATE + i, program.if_at_most(error, 1.0, end[i], start[i]))
    return MachineCode(program)


def _judge(
    program: Program,
    start: Sequence[Lanes],
    end: Sequence[Value],
    errors: Sequence[Value],
    negligible: Sequence[Value],
) -> Lanes:
    """Store and return the squared error, which is at most 1 for a good step, and size the next."""
    tolerance = program.load(driver.TOLERANCE)
    total: Value = 0.0
    margins: list[Value] = []
    for before, after, error, floor in zip(start, end, errors, negligible, strict=True):
        size = program.larger(program.call("fabs", before), program.call("fabs", after))
        total += (error / (size + floor)) ** 2
        margins.append(after + tolerance * floor)
    squared = total / (tolerance**2 * len(start))
    # A population below zero is never clamped: the step is refused and a shorter one tried.
    margin = reduce(program.smaller, margins)
    squared = program.if_at_most(0.0, margin, squared, program.larger(1e3, squared))
    # The ideal power is -1/10; square roots reach -3/32 and, unlike pow, work on vectors.
    roots = [squared]
    for _ in range(5):
        roots.append(program.call("sqrt", roots[-1]))
    growth = _SAFETY / (roots[4] * roots[5])
    program.store(driver.ERROR, squared)
    program.store(driver.MARGIN, margin)
    program.store(driver.GROWTH, program.smaller(program.larger(growth, _SHRINK), _GROW))
    return squared


def _combine(weights: Iterable[float], terms: Iterable[Value], base: Value | None = None) -> Value:
    products = [weight * term for weight, term in zip(weights, terms, strict=True)]
    return reduce(lambda a, b: a + b, products if base is None else [base, *products])


class _Factors:
    """LU factors of a sparse matrix, eliminated in the order that fills it least.

    Pivots stay on the diagonal, which 1/(γh) dominates as the step shrinks: a poor pivot shows as a
    large error, and the step is tried again.
    """

    def __init__(self, matrix: Sparse, size: int) -> None:
        self.entries, self.order = dict(matrix), list[int]()
        entries, left = self.entries, list(range(size))

        def crossing(k: int) -> tuple[list[int], list[int]]:
            others = [i for i in left if i != k]
            return [i for i in others if (i, k) in entries], [
                j for j in others if (k, j) in entries
            ]

        while left:
            k = min(left, key=lambda k: len(crossing(k)[0]) * len(crossing(k)[1]))
            rows, columns = crossing(k)
            for i in rows:
                entries[i, k] /= entries[k, k]
                for j in columns:
                    entries[i, j] = entries.get((i, j), 0.0) - entries[i, k] * entries[k, j]
            left.remove(k)
            self.order.append(k)

    def solve(self, right: Sequence[Value]) -> list[Value]:
        x, entries, order = list(right), self.entries, self.order
        for position, i in enumerate(order):
            for j in order[:position]:
                if (i, j) in entries:
                    x[i] -= entries[i, j] * x[j]
        for position, i in reversed(list(enumerate(order))):
            for j in reversed(order[position + 1 :]):
                if (i, j) in entries:
                    x[i] -= entries[i, j] * x[j]
            x[i] /= entries[i, i]
        return x
