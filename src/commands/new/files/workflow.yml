name: pixplan
on: [push, pull_request]
permissions:
  contents: read

# Set these two repository variables to the Git repository that you installed pixplan from, and its
# commit. The first goldens are from pixplan @VERSION@, and another version may paint other pixels.
env:
  PIXPLAN_GIT: ${{ vars.PIXPLAN_GIT }}
  PIXPLAN_COMMIT: ${{ vars.PIXPLAN_COMMIT }}

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - if: env.PIXPLAN_GIT == '' || env.PIXPLAN_COMMIT == ''
        run: |
          echo "::error::Set the repository variables PIXPLAN_GIT and PIXPLAN_COMMIT to pixplan's Git URL and commit"
          exit 1
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/pixplan
          key: pixplan-${{ env.PIXPLAN_COMMIT }}-${{ runner.os }}-${{ runner.arch }}
      - if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$PIXPLAN_GIT" --rev "$PIXPLAN_COMMIT" pixplan
      - run: pixplan test
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: pixplan-report
          path: pixplan-report
