from statistics import NormalDist

import numpy as np
import pandas as pd


def generate(condition):
    rng = np.random.default_rng()
    farm = np.repeat(np.arange(condition["farms"]), 10)
    area = rng.lognormal(0, 0.5, condition["farms"])[farm] * rng.uniform(0.5, 1.5, len(farm))
    crop = area * rng.normal(2, 0.3, condition["farms"])[farm] + rng.normal(0, 0.2, len(farm))
    return pd.DataFrame({"_cluster": farm, "area": area, "crop": crop})


def analyse(sample, condition):
    factors = sample.filter(like="_replicate").to_numpy()
    ratio = sample["crop"].sum() / sample["area"].sum()
    replicates = (sample["crop"].to_numpy() @ factors) / (sample["area"].to_numpy() @ factors)
    se = np.sqrt(np.sum(condition["_replicate_scale"] * (replicates - ratio) ** 2))
    return {"p": {"z": 2 * NormalDist().cdf(-abs(ratio - 2) / se)}, "estimate": {"ratio": ratio}, "se": {"ratio": se}}
