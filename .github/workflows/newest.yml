# Runs the tests against the newest release of every dependency, whatever requirements.txt allows.
# A failure warns of a release that would break semiloc; a pass shows that the pins can be raised.
name: Newest dependencies

on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: python:3 # Debian, so that apt has Chromium
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - name: Install Chromium
        run: apt-get update -qq && apt-get install -y -qq chromium fonts-liberation
      - name: Install without the version limits
        run: |
          sed -i -E 's/[<>=].*//' requirements.txt
          pip install --prefer-binary -e ".[dev]"
          pip list
      - name: Test
        run: python -m pytest -n auto
