"""Fails if a study of studies/size shows the recommended test outside its documented range. Usage: judge-size.py RESULT.json"""
import json
import sys
from pathlib import Path

ALLOWANCE = 2.5  # Monte Carlo standard errors
SKEWED = ("poisson", "schools")  # docs/choosing-a-test.md names their weak spot

file = Path(sys.argv[1])
result = json.loads(file.read_text())
most = 0.07 if file.parent.name in SKEWED else 0.06
least = 0.015 if file.parent.name == "imputation" else 0.03  # the pooled test errs on the safe side
figures = [
    (row["condition"], row["rejection_rate"], row["mcse"], least, most)
    for row in result["results"]
    if row["method"] == "recommended" and row["alpha"] == 0.05 and row["null_holds"]
] + [
    (row["condition"], row["recommended_coverage"], row["recommended_coverage_mcse"], 0.94, 0.96)
    for row in result.get("estimates", [])
    if "recommended_coverage" in row
]
faults = [
    f"{rate:.4f} is not from {low} to {high}: {condition}"
    for condition, rate, mcse, low, high in figures
    if not low - ALLOWANCE * mcse <= rate <= high + ALLOWANCE * mcse
]
sys.exit("\n".join(faults) or (0 if figures else "Nothing was measured."))
