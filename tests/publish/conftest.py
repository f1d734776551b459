from tests.hub.fixtures import home, hub, model, repo, segmenter, sentences, server, user  # noqa: F401
