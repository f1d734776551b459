name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  source:
    name: Linters and tests, from source
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: scripts/test -q

  wheel:
    name: Build the release wheel
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: scripts/build-wheel dist
      - run: scripts/test-installed dist/*.whl
      - name: Record the results that every platform must give
        run: |
          python -m pip install --no-deps numpy safetensors dist/*.whl
          python scripts/everyday_jobs.py > dist/expected.txt
      - uses: actions/upload-artifact@v4
        with:
          name: wheel
          path: dist

  platforms:
    name: The wheel on ${{ matrix.os }}, Python ${{ matrix.python }}
    needs: wheel
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.13" }
          - { os: ubuntu-24.04-arm, python: "3.12" }
          - { os: windows-latest, python: "3.12" }
          - { os: macos-latest, python: "3.12" }
          - { os: macos-15-intel, python: "3.11" }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/download-artifact@v4
        with:
          name: wheel
          path: dist
      - name: Put the wheel in the place of the source
        run: |
          wheel="$(echo dist/*.whl)"
          python -m pip install "${wheel}[test,documents]" rjieba
          rm -rf spacy_cws
          python -m zipfile --extract "$wheel" .
      - name: Compare the results with those of x86-64 Linux
        run: python scripts/everyday_jobs.py | tr -d '\r' | diff dist/expected.txt -
      - run: python -m benchmarks.this_platform
      - run: python scripts/main_jobs.py assets
      - run: python -m pytest -q --ignore tests/cluster
