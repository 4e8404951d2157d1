# A tag such as v0.2.0 builds a wheel and a bare program for each system, analyses a recording from each wheel, and drafts a
# release with them. Started by hand, it only builds and tests.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
      # An old glibc, so that the wheel and the program run on clusters.
      MANYLINUX: "2_28"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: stable
          manylinux: ${{ env.MANYLINUX }}
          args: --release --out wheels
      - uses: dtolnay/rust-toolchain@stable
      - name: Install the wheel, and use the module and the command
        run: |
          python -m pip install wheels/*.whl
          python -c "import spikecast as sc; print(sc.analyze(sc.synthesize()).summary['forecast'])"
          spikecast demo --compare --larger false -o "$RUNNER_TEMP/demo"
          [ "$GITHUB_REF_TYPE" != tag ] || [ "$(spikecast --version)" = "spikecast ${GITHUB_REF_NAME#v}" ]
      - name: Build the program
        if: runner.os != 'Linux'
        run: cargo install --locked --path . --root installed --target-dir "$RUNNER_TEMP/target"
      # The runner's glibc is newer than that of most clusters, so this builds and starts it in the wheel's image.
      - name: Build the program against an old glibc
        if: runner.os == 'Linux'
        run: |
          docker run --rm --user "$(id -u):$(id -g)" --volume "$PWD:/work" --workdir /work \
            --volume "$(rustc --print sysroot):/rust:ro" --env CARGO_HOME=/tmp/cargo \
            "quay.io/pypa/manylinux_${MANYLINUX}_$(uname -m)" bash -euc '
              PATH="/rust/bin:$PATH" cargo install --locked --path . --root installed --target-dir /tmp/target
              installed/bin/spikecast --version'
      - name: Pack the program
        run: |
          mkdir dist spikecast
          cp wheels/*.whl dist
          install -m 755 installed/bin/spikecast* spikecast
          cp LICENSE-* spikecast
          tar czf "dist/spikecast-$TARGET.tar.gz" spikecast
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
