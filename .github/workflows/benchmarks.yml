name: Benchmarks

on:
  pull_request:

permissions:
  contents: read

jobs:
  # Both sides run on one machine, one after the other, so that their times can be compared.
  against-base:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: Swatinem/rust-cache@v2
      - name: Measure the base branch
        run: |
          git checkout --detach "${{ github.event.pull_request.base.sha }}"
          make bench CRITERION="--save-baseline base" PYTEST_BENCHMARK="--benchmark-save=base"
      - name: Measure the change against it
        run: |
          git checkout --detach "$GITHUB_SHA"
          make bench CRITERION="--baseline-lenient base" PYTEST_BENCHMARK="--benchmark-compare" | tee compared.txt
          { echo '```'; cat compared.txt; echo '```'; } >> "$GITHUB_STEP_SUMMARY"
