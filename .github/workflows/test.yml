name: Build and test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      PYTHON: python
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install setuptools wheel pytest pandas "numpy<2" "scikit-learn==1.2.*" flake8

      - name: Tests
        run: dotnet test

      - name: Linters
        if: runner.os == 'Linux'
        run: |
          dotnet format --verify-no-changes --no-restore
          python -m flake8

      - name: The tool, as users install it
        run: |
          dotnet pack -o artifacts -p:NativeTool=true
          dotnet tool install FastCluster.Cli --source artifacts --tool-path artifacts/tool
          tool=$(ls artifacts/tool/fastcluster*)
          "$tool" auto samples/rings.csv -o rings.parquet | grep "^Found .* 3 clusters"

      - name: The C library, through CMake
        run: |
          native-compat/build wheel
          cmake -S native-compat/tests/consumer -B artifacts/consumer -DCMAKE_PREFIX_PATH="$GITHUB_WORKSPACE/native-compat/out"
          cmake --build artifacts/consumer
          PATH="$PWD/native-compat/out:$PATH" "$(find artifacts/consumer -type f \( -name example -o -name example.exe \))"

      - name: The wheel
        run: |
          python -m pip install native-compat/out/*.whl
          cd native-compat/tests
          python -m pytest -q test_estimators.py test_drop_in.py test_options.py test_hdbscan.py test_mixture.py test_tracking.py

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: |
            artifacts/*.nupkg
            native-compat/out
