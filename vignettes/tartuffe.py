# %% [markdown]
# # Tartuffe's vocabulary
#
# Molière's play has 18,083 words, of which 2,817 are different. Could we have told from its
# opening?
#
# The method is fixed beforehand: smoothed Good–Toulmin, which is `predict`'s default and has no
# setting to tune. Two models stand beside it.

# %%
import pyspecies as ps

openings = ps.read("data/tartuffe_openings.csv")
whole = openings["100%"]
print("read  seen  Good-Toulmin  truncation  pnpmle")
for share in ("10%", "20%", "30%", "50%", "70%"):
    table = openings[share]
    scale = whole.individuals / table.individuals
    sources = table, ps.truncation(table, model="negbin", rng=1), ps.pnpmle(table, resamples=0)
    predicted = [ps.predict(source, scale) for source in sources]
    print("{:>4} {:5} {:13.0f} {:11.0f} {:7.0f}".format(share, table.observed, *predicted))

# %% [markdown]
# The usual extrapolation curve takes the unseen words to be as few as Chao's bound allows. That
# serves for a doubling, and falls short further out.

# %%
ax = ps.plots.accumulation(ps.curve({"the first half": openings["50%"]}, rng=1))
ax.plot(whole.individuals, whole.observed, "k*", markersize=11, label="the whole play")
legend = ax.legend(frameon=False)

# %% [markdown]
# **The answer** is yes: from half the play, the prediction is 1% from the truth.
#
# **What to distrust.** From a tenth, every method is far too low. A play is not a random sample of
# words, since new scenes bring new ones. And how many words Molière *knew* is a much harder
# question: shapes that fit equally well give answers that differ twofold.

# %%
ax = ps.plots.cross_validation(ps.pcg(whole, resamples=0))
