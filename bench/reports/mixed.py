"""k-CMM on the twelve sets of Dinh, Huynh and Sriboonchitta, and its speed beside one-hot k-means."""
import tempfile
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

import datasets
from harness import Array, Page, check, duration, fastcluster, ratio, timed

SEEDS = range(10)
MEASURES = ["purity", "nmi_geometric", "homogeneity", "completeness"]
PAPER = {  # k-CMM's homogeneity and completeness, then the four measures of k-prototypes or k-modes
    "breast": (0.093, 0.104, 0.703, 0.004, 0.004, 0.004),
    "mushroom": (0.540, 0.556, 0.858, 0.504, 0.486, 0.509),
    "soybean": (0.764, 0.756, 0.623, 0.628, 0.647, 0.609),
    "voting": (0.518, 0.498, 0.858, 0.437, 0.444, 0.430),
    "credit": (0.142, 0.142, 0.562, 0.016, 0.009, 0.137),
    "cylinder": (0.0, 0.0, 0.694, 0.214, 0.164, 0.309),
    "dermatology": (0.006, 0.027, 0.359, 0.109, 0.110, 0.107),
    "heartdisease": (0.051, 0.046, 0.541, 0.056, 0.047, 0.043),
    "hepatitis": (0.016, 0.013, 0.794, 0.004, 0.002, 0.003),
    "horse": (0.026, 0.025, 0.635, 0.011, 0.009, 0.016),
    "postpatient": (0.031, 0.037, 0.718, 0.034, 0.030, 0.030),
    "sponge": (0.0, 0.0, 0.921, 0.015, 0.027, 0.011),
}


def run(case: Any, *options: object) -> dict[str, Any]:
    path = datasets.path(f"mixed/{case.name}.csv")
    classes = path.read_text().split("\n", 1)[0].count(",") + 1
    return fastcluster(
        "mixed", path, "-k", case.k, "--numeric", case.numeric_columns, "--truth", classes, *options
    ).summary


def scores(case: Any, *options: object) -> Array:
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda seed: run(case, "--seed", seed, *options), SEEDS)
    return np.asarray(np.mean([[found["scores"][measure] for measure in MEASURES] for found in runs], axis=0))


def synthetic(rows: int, each: int = 10) -> tuple[pd.DataFrame, Array]:
    rng = np.random.default_rng(0)
    classes = rng.integers(8, size=rows)
    numbers = pd.DataFrame(rng.normal(0, 2, (8, each))[classes] + rng.normal(size=(rows, each)))
    codes = np.where(
        rng.random((rows, each)) < 0.6, rng.integers(8, size=(8, each))[classes], rng.integers(8, size=(rows, each))
    )
    numbers = numbers.round(4).add_prefix("n")
    table = numbers.join(pd.DataFrame(np.array(list("abcdefgh"))[codes]).add_prefix("c").astype("category"))
    return table.mask(rng.random(table.shape) < 0.1), classes


def one_hot_kmeans(table: pd.DataFrame) -> Array:
    numbers, categories = table.select_dtypes("number"), table.select_dtypes("category")
    scaled = ((numbers - numbers.mean()) / numbers.std()).fillna(0)
    encoded = np.hstack([scaled, pd.get_dummies(categories.fillna(categories.mode().iloc[0]))])
    return np.asarray(KMeans(8, n_init=10, random_state=0).fit_predict(encoded))


def speed(page: Page, credit: Any) -> None:
    page.heading("Speed")
    page.text(
        f"""Credit approval takes {duration(run(credit, '--repeat', 21)['seconds']['cluster'])}; the paper reports
        350 s. Below are 10 numeric and 10 categorical columns with 10% missing, k = 8 and ten restarts, beside mean
        and mode fill, one-hot coding and scikit-learn's `KMeans`."""
    )
    rows = []
    for count in (100_000, 1_000_000):
        table, classes = synthetic(count)
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            table.to_csv(file.name, index=False)
            ours = fastcluster("mixed", file.name, "-k", 8, "--repeat", 3)
        seconds, labels = timed(lambda: one_hot_kmeans(table))
        check(adjusted_rand_score(classes, ours.labels) > 0.9, "k-CMM finds the classes")
        rows.append(
            [
                f"{count:,}",
                duration(ours.seconds),
                duration(seconds),
                ratio(seconds, ours.seconds),
                adjusted_rand_score(classes, ours.labels),
                adjusted_rand_score(classes, labels),
            ]
        )
    page.table(["rows", "k-CMM", "one-hot", "speed-up", "ARI, k-CMM", "ARI, one-hot"], rows)


def width(page: Page) -> None:
    page.text("The same kind of table with 200 rows, as it grows wider.")
    rows, last = [], 0.0
    for columns in (10, 100, 1000, 10_000):
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            synthetic(200, columns // 2)[0].to_csv(file.name, index=False)
            seconds = fastcluster("mixed", file.name, "-k", 8, "--repeat", 3).seconds
        rows.append([f"{columns:,}", duration(seconds), ratio(seconds, last) if last else ""])
        last = seconds
    page.table(["columns", "k-CMM", "growth"], rows)


def write(page: Page) -> None:
    page.heading("Mixed data", 1)
    page.text(
        """Tables 6 to 11 of Dinh, Huynh and Sriboonchitta (2021), rerun as the mean of ten seeds. "Unscaled" is
        `--scale none`, the paper's setting; the other columns use the defaults. NMI is normalised by the
        geometric mean.
        One-hot is z-scores, mean and mode fill, one-hot coding and scikit-learn's `KMeans`, as the data's
        `reference.tsv` records it. The baseline is k-prototypes, or k-modes on the first four sets."""
    )
    cases = list(pd.read_csv(datasets.path("mixed/reference.tsv"), sep="\t").fillna("").itertuples())
    ours, unscaled, baseline = (
        np.array([scores(case, *options) for case in cases])
        for options in (["--method", "kcmm"], ["--scale", "none"], ["--method", "kprototypes"])
    )
    paper = np.array([(case.kcmm_purity, case.kcmm_nmi, *PAPER[case.name]) for case in cases])
    one_hot = np.array([(case.onehot_purity, case.onehot_nmi) for case in cases])
    for index, title in enumerate(["Purity", "NMI", "Homogeneity", "Completeness"]):
        page.heading(title)
        columns = {
            "k-CMM": ours[:, index],
            "unscaled": unscaled[:, index],
            "paper": paper[:, index],
            "baseline": baseline[:, index],
            "paper's baseline": paper[:, 4 + index],
        }
        columns |= {"one-hot": one_hot[:, index]} if index < 2 else {}
        table = np.column_stack(list(columns.values()))
        page.table(
            ["set", *columns], [*([case.name, *row] for case, row in zip(cases, table)), ["mean", *table.mean(axis=0)]]
        )
        comparisons = [("k-CMM", "paper", "the paper"), ("unscaled", "paper", "the paper")]
        comparisons += [("k-CMM", "baseline", "the baseline")] + [("k-CMM", "one-hot", "one-hot k-means")] * (index < 2)
        page.text(f"The sets on which {title if title.isupper() else title.lower()} is more than 0.005 behind:")
        for own, other, name in comparisons:
            losses = [case.name for case, gap in zip(cases, columns[other] - columns[own]) if round(gap, 3) > 0.005]
            setting = "At the paper's setting" if own == "unscaled" else "With the defaults"
            page.add(f"- {setting}, behind {name}: {', '.join(losses) or 'none'}.")
        page.add("")
    speed(page, next(case for case in cases if case.name == "credit"))
    width(page)
