"""The files that the manual's examples take for granted. A new example's file gets a line here."""

import csv
import shutil
from pathlib import Path

import openpyxl

ROOT = Path(__file__).parents[1]
ASSETS = ROOT / "assets"
SENTENCES = (ASSETS / "sample_raw.txt").read_text("utf-8").splitlines()

COPIES = {
    "corpus.txt": ASSETS / "sample_train.txt",
    "语料.txt": ASSETS / "sample_train.txt",
    "gold.txt": ASSETS / "sample_dev.txt",
    "测试集.txt": ASSETS / "sample_dev.txt",
    "other_tool.txt": ASSETS / "sample_dev.txt",
    "实体.jsonl": ASSETS / "sample_medical.jsonl",
}
TEXTS = {
    "terms.txt": "大数据 数字技术\n云计算 数字技术\n可能 不确定性\n",
    "词表.txt": "大数据 数字技术\n云计算 数字技术\n可能 不确定性\n",
    "同义词.txt": "骑手 送餐员 配送员\n",
    "words.txt": "我们\n音乐\n",
    "test.conllu": "1\t我们\t_\tPRON\tPN\t_\t_\t_\t_\t_\n2\t唱歌\t_\tVERB\tVV\t_\t_\t_\t_\t_\n\n",
    "test.bio": "李 B-PER\n明 I-PER\n在 O\n杭 B-LOC\n州 I-LOC\n\n",
    # transformers takes a folder that is named like a model of the Hub for that model.
    "google-bert/bert-base-chinese/config.json": '{"model_type": "bert"}',
    "google-bert/bert-base-chinese/vocab.txt": "\n".join(
        ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *"我们喜欢音乐"]
    ),
}
FOLDERS_OF_TEXT = ("reports", "news", "recipes", "政府工作报告", "报告", "新闻")
TABLES = {"reviews.csv": ("text", "year"), "reviews.xlsx": ("评论", "年份"), "评论.xlsx": ("内容", "年份")}


def write_table(path, header):
    rows = [header, *((sentence, 2023 + k % 2) for k, sentence in enumerate(SENTENCES))]
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append(row)
        workbook.save(path)


def write_example_files(folder):
    shutil.copytree(ASSETS, folder / "assets", ignore=shutil.ignore_patterns("data"))
    for name, source in COPIES.items():
        shutil.copy(source, folder / name)
    texts = dict(TEXTS)
    for name in FOLDERS_OF_TEXT:
        texts[f"{name}/2023.txt"] = "\n".join(SENTENCES[:15])
        texts[f"{name}/2024.txt"] = "\n".join(SENTENCES[15:])
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    for name, header in TABLES.items():
        write_table(folder / name, header)
    for name, kind in [("my_tagger", "tagger"), ("my_ner", "ner")]:
        shutil.copytree(ROOT / "tests/storage/formats/3" / kind, folder / "models" / name)
