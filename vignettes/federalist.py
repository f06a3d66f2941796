# %% [markdown]
# # The Federalist papers
#
# Mosteller and Wallace cut Madison's papers into 262 blocks and Hamilton's into 247, and counted
# "may" in the first and "can" in the second. Hide the blocks that lack the word. Which method finds
# how many blocks there were?

# %%
import pyspecies as ps

methods = ["recommended", "lower_bound", "chao1", "ace1", "pnpmle", "dirichlet", "equiprobable"]
for name in ("federalist_madison", "federalist_hamilton"):
    truth = ps.datasets.info(name).true_n
    frame = ps.compare(ps.datasets.load(name), methods, rng=1)
    frame["holds"] = (frame.low <= truth) & (truth <= frame.high)
    print(
        f"{name}: {truth}", frame[["method", "estimate", "low", "high", "holds"]].round(), sep="\n"
    )
    ps.plots.estimates(frame, truth=truth).set_title(name, loc="left")

# %% [markdown]
# **The answer** is that none finds it. Nearly all run low, and the narrowest intervals miss.
#
# **What to distrust.** A narrow interval. Some blocks have almost no chance of holding the word,
# and the counts cannot show them. The diagnostics raise no alarm, because the counts that were seen
# fit well enough:

# %%
found = ps.diagnose(ps.datasets.load("federalist_madison"))
print(f"coverage {found.coverage:.0%}, CV {found.cv:.2f}, warnings {found.warnings}")
