import hashlib
import json


def rewrite(folder, files=None, change=None):
    """Change a model as someone would who knows the format: with checksums to match."""
    manifest = json.loads((folder / "model.json").read_bytes())
    for name, data in (files or {}).items():
        (folder / name).write_bytes(data)
        manifest["files"][name] = hashlib.sha256(data).hexdigest()
    if change:
        change(manifest)
    manifest["model_sha256"] = hashlib.sha256(
        json.dumps(manifest["model"], sort_keys=True).encode()
    ).hexdigest()
    (folder / "model.json").write_text(json.dumps(manifest))
