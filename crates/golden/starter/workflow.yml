name: pixplan
on: [push, pull_request]
permissions:
  contents: read

env:
  # Another version may paint other pixels, so change this and the goldens together.
  PIXPLAN_VERSION: "@VERSION@"

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/pixplan
          key: pixplan-${{ env.PIXPLAN_VERSION }}-${{ runner.os }}-${{ runner.arch }}
      - if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install pixplan --locked --version "$PIXPLAN_VERSION"
      - run: pixplan test
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: pixplan-report
          path: pixplan-report
