"""A Hub on loopback: the routes that the real client uses, with commits, tags, LFS and access rules."""

import base64
import dataclasses
import hashlib
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

import yaml

WRITE_TOKEN, READ_TOKEN = "hf_dummy_write", "hf_dummy_read"
LICENCES = {"mit", "apache-2.0", "cc-by-sa-4.0", "other", "unknown"}


class Refusal(Exception):
    def __init__(self, status, message, code=None):
        self.status, self.message, self.code = status, message, code


@dataclasses.dataclass
class Repo:
    private: bool = False
    gated: bool = False
    commits: dict = dataclasses.field(default_factory=dict)
    refs: dict = dataclasses.field(default_factory=dict)

    def commit(self, files):
        sha = hashlib.sha1(repr((len(self.commits), id(self))).encode()).hexdigest()
        self.commits[sha], self.refs["main"] = files, sha
        return sha

    def resolve(self, revision):
        sha = self.refs.get(revision, revision)
        if sha not in self.commits:
            raise Refusal(404, f"Invalid rev id: {revision}", "RevisionNotFound")
        return sha

    def files(self, revision="main"):
        return self.commits[self.resolve(revision)]


class StandIn(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.repos, self.large_files, self.requests = {}, {}, []
        self.faults = {}  # a pattern of "METHOD path" -> a status, "drop", "html" or a function to call
        self.uses_lfs = True
        self.offers_xet = False  # the offer leads back to this server, where every Xet transfer fails
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def add(self, name, files, **options):
        """`name` starts with "datasets/" for a data set."""
        self.repos[name] = Repo(**options)
        self.repos[name].commit({".gitattributes": b"*.safetensors filter=lfs\n", **files})
        return self.repos[name]

    def describe(self, path, data):
        blob = hashlib.sha1(b"blob %d\0" % len(data) + data).hexdigest()
        entry = {"type": "file", "path": path, "size": len(data), "oid": blob}
        if (digest := hashlib.sha256(data).hexdigest()) in self.large_files:
            entry |= {"oid": digest[:40], "lfs": {"oid": digest, "size": len(data), "pointerSize": 130}}
        return entry


_API = r"/api/(?:models/|(?=datasets/))((?:datasets/)?[^/]+/[^/]+)"
_ROUTES = {
    "POST /api/repos/create": "create",
    "POST /api/validate-yaml": "validate",
    f"POST {_API}/preupload/(.+)": "preupload",
    r"POST /(.+)\.git/info/lfs/objects/batch": "batch",
    f"GET {_API}/xet-write-token/(.+)": "xet_token",
    "PUT /lfs/(.+)": "store",
    f"POST {_API}/commit/(.+)": "commit",
    f"POST {_API}/tag/(.+)": "tag",
    f"DELETE {_API}/tag/(.+)": "untag",
    f"GET {_API}(?:/revision/(.+))?": "info",
    f"GET {_API}/tree/([^/]+)/?(.*)": "tree",
    f"POST {_API}/paths-info/(.+)": "paths",
    "(?:GET|HEAD) /(.+?)/resolve/([^/]+)/(.+)": "resolve",
}


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def answer(self):
        self.body = self.read_body()
        self.status, self.extra = 200, {}
        request = f"{self.command} {urlsplit(self.path).path}"
        self.server.requests.append(request)
        fault = next((f for pattern, f in self.server.faults.items() if re.search(pattern, request)), None)
        if fault == "drop":
            return
        try:
            if callable(fault):
                fault()
            elif isinstance(fault, int):
                raise Refusal(fault, "Something went wrong")
            result = b"<html>Log in to the Wi-Fi</html>" if fault == "html" else self.route(request)
        except Refusal as refusal:
            self.status, result = refusal.status, {"error": refusal.message}
            self.extra |= {"X-Error-Message": refusal.message, "X-Error-Code": refusal.code or ""}
        data = result if isinstance(result, bytes) else json.dumps(result).encode()
        self.send_response(self.status)
        for name, value in {
            "Content-Length": len(data),
            "Content-Type": "application/json",
            **self.extra,
        }.items():
            self.send_header(name, str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(data)

    do_GET = do_HEAD = do_POST = do_PUT = do_DELETE = answer

    def read_body(self):
        return self.rfile.read(int(self.headers.get("Content-Length", 0)))

    def route(self, request):
        for pattern, name in _ROUTES.items():
            if match := re.fullmatch(pattern, request):
                return getattr(self, name)(*(unquote(part or "") for part in match.groups()))
        raise Refusal(404, "No such route")

    def authorise(self, write=False):
        token = self.headers.get("Authorization", "").removeprefix("Bearer ")
        if token not in (WRITE_TOKEN, READ_TOKEN) and (token or write):
            raise Refusal(401, "Invalid credentials in Authorization header")
        if write and token != WRITE_TOKEN:
            raise Refusal(403, "You don't have the rights to write here")
        return token

    def repo(self, name, write=False):
        token, repo = self.authorise(write), self.server.repos.get(name)
        if repo is None or repo.private and not token:
            raise Refusal(404 if token else 401, "Repository not found", "RepoNotFound")
        return repo

    def create(self):
        self.authorise(write=True)
        wish = json.loads(self.body)
        name = f"{wish['organization']}/{wish['name']}"
        if name in self.server.repos:
            self.status = 409
        else:
            self.server.add(
                name, {}, private=bool(wish.get("private") or wish.get("visibility") == "private")
            )
        return {"url": f"{self.server.url}/{name}"}

    def validate(self):
        header = re.match(r"(?s)---\n(.*?)\n---\n", json.loads(self.body)["content"])
        licence = yaml.safe_load(header[1]).get("license", "other") if header else "other"
        if set([licence] if isinstance(licence, str) else licence) <= LICENCES:
            return {}
        self.status = 400
        return {"errors": [{"message": '"license" must be one of the known licences'}]}

    def preupload(self, name, revision):
        self.repo(name, write=True)
        files = json.loads(self.body)["files"]
        for file in files:
            is_large = file["path"].endswith((".whl", ".safetensors")) or file["size"] > 1 << 20
            file |= {
                "uploadMode": "lfs" if is_large and self.server.uses_lfs else "regular",
                "shouldIgnore": False,
            }
        return {"files": files}

    def batch(self, name):
        self.repo(name, write=True)
        objects = json.loads(self.body)["objects"]
        for item in objects:
            if item["oid"] not in self.server.large_files:
                item["actions"] = {"upload": {"href": f"{self.server.url}/lfs/{item['oid']}"}}
        is_xet = self.server.offers_xet and "xet" in json.loads(self.body)["transfers"]
        return {"transfer": "xet" if is_xet else "basic", "objects": objects}

    def xet_token(self, name, revision):
        url, token, expiry = self.server.url, "xet_dummy", 2**32
        self.extra |= {"X-Xet-Cas-Url": url, "X-Xet-Access-Token": token, "X-Xet-Token-Expiration": expiry}
        return {"casUrl": url, "accessToken": token, "exp": expiry}

    def store(self, digest):
        if hashlib.sha256(self.body).hexdigest() != digest:
            raise Refusal(400, "Wrong checksum")
        self.server.large_files[digest] = self.body
        return b""

    def commit(self, name, revision):
        repo = self.repo(name, write=True)
        files = dict(repo.files(revision))
        for line in map(json.loads, self.body.splitlines()):
            kind, value = line["key"], line["value"]
            if kind == "header" and value.get("parentCommit", repo.refs["main"]) != repo.refs["main"]:
                raise Refusal(412, "A commit has happened since")
            if kind == "file":
                files[value["path"]] = base64.b64decode(value["content"])
            elif kind == "lfsFile":
                files[value["path"]] = self.server.large_files[value["oid"]]
            elif kind == "deletedFile":
                del files[value["path"]]
        sha = repo.commit(files)
        return {"commitUrl": f"{self.server.url}/{name}/commit/{sha}", "commitOid": sha}

    def tag(self, name, revision):
        repo, tag = self.repo(name, write=True), json.loads(self.body)["tag"]
        if tag in repo.refs:
            raise Refusal(409, "Tag reference exists already")
        repo.refs[tag] = repo.resolve(revision)
        return {}

    def untag(self, name, tag):
        del self.repo(name, write=True).refs[tag]
        return {}

    def info(self, name, revision):
        repo = self.repo(name)
        sha = repo.resolve(revision or "main")
        siblings = [{"rfilename": path} for path in repo.files(sha)]
        return {
            "id": name.removeprefix("datasets/"),
            "sha": sha,
            "private": repo.private,
            "siblings": siblings,
            "xetEnabled": self.server.offers_xet,
        }

    def entries(self, name, revision):
        files = self.repo(name).files(revision)
        folders = {path[:end] for path in files for end, sign in enumerate(path) if sign == "/"}
        entries = [self.server.describe(path, data) for path, data in files.items()]
        return entries + [{"type": "directory", "path": path, "oid": "0" * 40} for path in folders]

    def tree(self, name, revision, folder):
        prefix, is_deep = folder and f"{folder}/", "recursive=true" in self.path.lower()
        inside = [entry for entry in self.entries(name, revision) if entry["path"].startswith(prefix)]
        if not inside:
            raise Refusal(404, "Entry not found", "EntryNotFound")
        return [entry for entry in inside if is_deep or "/" not in entry["path"][len(prefix) :]]

    def paths(self, name, revision):
        wanted = parse_qs(self.body.decode())["paths"]
        return [entry for entry in self.entries(name, revision) if entry["path"] in wanted]

    def resolve(self, name, revision, path):
        repo = self.repo(name)
        if repo.gated:
            raise Refusal(403, "Access is restricted", "GatedRepo")
        self.extra["X-Repo-Commit"] = repo.resolve(revision)
        if (data := repo.files(revision).get(path)) is None:
            raise Refusal(404, "Entry not found", "EntryNotFound")
        entry = self.server.describe(path, data)
        self.extra["ETag"] = f'"{entry.get("lfs", entry)["oid"]}"'
        if span := re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", "")):
            self.status = 206
            return data[int(span[1]) : int(span[2] or len(data)) + 1]
        return data
