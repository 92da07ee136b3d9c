"""How far apart two numbers may be and still count as one: 0.1 + 0.2 is not 0.3 in binary."""

# Two typed numbers. As in a spreadsheet, those that agree to 15 digits are equal.
SAME_NUMBER = 2e-15
# The results of a few sums and ratios.
ROUNDING = 1e-12
