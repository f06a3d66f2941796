# %% [markdown]
# # Genes in an EST library
#
# Sequencing 2,586 tags from tomato flowers found 1,825 genes, and 1,434 of them only once (Mao and
# Lindsay 2003). How many genes does the library hold?

# %%
import pyspecies as ps

table = ps.datasets.load("est_tomato")
print(*ps.diagnose(table).warnings, sep="\n")
ax = ps.plots.ratios(table, cutoff=8)

# %% [markdown]
# The ratios rise, so the genes differ in abundance, and Chao's bound is too low. What can be said
# without a model is a bound.

# %%
print("bounds by order:", [round(b) for b in ps.moment_bound(table, resamples=0).details.bounds])
print(ps.lower_bound(table))
likeliest = ps.moment_mle(table)
print(likeliest)
ax = ps.plots.mixing(likeliest)

# %% [markdown]
# An upper limit needs a prior.

# %%
posterior = ps.moment_bayes(table, rng=1)
print(posterior, ps.recommended(table, rng=1), sep="\n")
print(f"{ps.effort(table, 0.9):,} more tags, or more, would bring the coverage to 90%")
ax = ps.plots.posterior(posterior)
ax = ps.plots.trace(posterior)

# %% [markdown]
# **The answer** is at least 5,300 genes, and perhaps 8,800.
#
# **What to distrust.** The upper limit, which is the prior's and not the data's. And the
# singletons: each tag that was wrongly kept apart from its gene counts as a new gene, and adds
# several to the estimate.
