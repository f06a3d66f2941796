# %% [markdown]
# # Moving from R: cholera
#
# In McKendrick's village, 55 households had a case of cholera. Others were exposed and had none.
# How many were exposed in all, and does Python say what an R script said?

# %%
import pyspecies as ps
from pyspecies import compat

n = [[1, 32], [2, 16], [3, 6], [4, 1]]  # 32 households had one case, 16 had two, ...
print(compat.chao1984(n))
print(compat.pnpmle(n, C=1, b=200, seed=1, dis=0))

# %% [markdown]
# `compat` has R's names, rounding and random stream, and these are the figures that SPECIES 1.2.0
# prints. The second call also warns that it has repeated one of R's oddities. For new work, use the
# native functions. They do not round, and they say what to watch for.

# %%
table = ps.FrequencyTable.from_frequencies(n)
fit = ps.pnpmle(table, rng=1)
print(fit)
ax = ps.plots.frequencies(table, fit)

# %%
methods = ["recommended", "lower_bound", "chao1", "ace", "jackknife", "pnpmle", "pcg"]
frame = ps.compare(table, methods, rng=1)
print(frame[["method", "estimate", "low", "high"]].round())
ax = ps.plots.estimates(frame)

# %% [markdown]
# **The answer** is about 90 to 100 households, and Python gives R's figures.
#
# **What to distrust.** The methods agree because one Poisson fits these four counts. That does not
# show that no household was at far lower risk, which is why `recommended` has so long an interval.
# Cases in one household are not independent either. The village had 223 households, which is a
# ceiling that no method here knows.
