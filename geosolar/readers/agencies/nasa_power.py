"""NASA POWER. Its files explain themselves, but for one thing."""

MONTHLY_EXTREMES = ("T2M_MAX", "T2M_MIN")
"""In a monthly table, these are the highest and the lowest temperature of the whole month."""
