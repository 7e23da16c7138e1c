"""Figures for Tower 281 as Sandage (1993) prints them, in kips and inches."""

import numpy as np

ICE = np.arange(21) / 10

# Table 4.1, downward forces
PHASE_LOAD = np.array([
    3.19, 3.59, 4.05, 4.58, 5.17, 5.84, 6.56, 7.35, 8.20, 9.12, 10.11, 11.16, 12.27, 13.45, 14.69,
    15.99, 17.36, 18.79, 20.28, 21.84, 23.45,
])  # fmt: skip
SHIELD_LOAD = np.array([
    0.35, 0.43, 0.53, 0.67, 0.84, 1.04, 1.28, 1.54, 1.84, 2.17, 2.53, 2.93, 3.35, 3.81, 4.30, 4.83,
    5.38, 5.97, 6.60, 7.25, 7.94,
])  # fmt: skip

# Table 4.2, which ends at 1.8 in
ARM_MOMENT = np.array([
    789.48, 878.28, 980.39, 1098.04, 1229.00, 1377.70, 1537.50, 1712.82, 1901.43, 2105.56, 2325.19,
    2558.09, 2804.25, 3065.88, 3340.75, 3628.82, 3932.22, 4248.11, 4572.23,
])  # fmt: skip

# Eqs. 4.2 to 4.4: each demand's coefficients, from the constant up
DEMANDS = {"buckling": (10.28, 12.19, 12.94), "insulator": (3.05, 3.66, 3.26), "arm": (790.55, 798.62, 751.55, -15.07)}

# Table 4.3, means; each has a COV of 0.05
CAPACITIES = {"buckling": 80.0, "insulator": 18.0, "arm": 4578.0}
POLE_MOMENTS = {1: 10618.0, 3: 10106.0, 5: 7025.0, 7: 6337.0, 9: 5735.0}

# Eqs. 4.5 to 4.9, at H/V = 0.2: (a, b, c) of g = x (1 - c H) - a - b V, by node
POLE_HINGES = {
    1: (75.08, 26.99, 0.206),
    3: (62.99, 25.95, 0.208),
    5: (51.43, 24.86, 0.208),
    7: (33.33, 22.73, 0.213),
    9: (18.63, 20.76, 0.216),
}
