# Publishes this catalog. The manual's page on hosting describes it.
#   A pull request builds a draft, and reports its changes in the run's summary.
#   A manual run or a tag publishes the next release, if anything has changed.
# The site is kept in the branch SITE_BRANCH. It holds every release: never delete it.
name: Catalog

on:
  pull_request:
  push:
    tags: ["**"]
  workflow_dispatch:
    inputs:
      max_loss:
        description: Percent of the sources, reliable redshifts or reviews that may be lost
        default: "5"

permissions:
  contents: read

env:
  SOFTWARE: @software@
  PROJECT: @project@
  SITE_BRANCH: gh-pages
  MAX_LOSS: ${{ inputs.max_loss || '5' }}

defaults:
  run:
    shell: bash

jobs:
  draft:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          lfs: true
      - uses: actions/setup-python@v6
        with:
          python-version: @python@
      - name: Install the software
        run: python -m pip install --quiet -- "$SOFTWARE"
      - name: Fetch the site
        # The ref outlasts the branch, and tells a site that was lost from one that is yet to be made.
        run: |
          known="$(git ls-remote origin "refs/heads/$SITE_BRANCH" refs/ideos/published)"
          if grep --quiet refs/heads/ <<<"$known"; then
            git fetch --quiet --depth 1 origin "refs/heads/$SITE_BRANCH"
            git worktree add --quiet --detach "$RUNNER_TEMP/site" FETCH_HEAD
          else
            git worktree add --quiet --detach --no-checkout "$RUNNER_TEMP/site"
            git -C "$RUNNER_TEMP/site" symbolic-ref HEAD refs/heads/ideos-first-site
          fi
          if [ -n "$known" ] || [ -f "./$PROJECT/site/releases/history.json" ]; then
            echo REQUIRE_SITE=yes >>"$GITHUB_ENV"
          fi
      - name: Build a draft, and report its changes
        run: |
          site="$RUNNER_TEMP/site"
          {
            ideos build "./$PROJECT" --out "$site" --max-loss "$MAX_LOSS" \
              --fail-on unreadable --fail-on unmatched-decision ${REQUIRE_SITE:+--require-site} &&
              if [ -d "$site/releases/latest" ]; then ideos diff latest draft --site "$site"; fi
          } 2>&1 | tee "$RUNNER_TEMP/report.txt" || status=$?
          head --lines 2000 "$RUNNER_TEMP/report.txt" | sed 's/^/    /' >>"$GITHUB_STEP_SUMMARY"
          exit "${status:-0}"

  publish:
    if: github.event_name != 'pull_request'
    runs-on: ubuntu-latest
    concurrency:
      group: catalog-site
      cancel-in-progress: false
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v5
        with:
          lfs: true
      - uses: actions/setup-python@v6
        with:
          python-version: @python@
      - name: Install the software
        run: python -m pip install --quiet -- "$SOFTWARE"
      - name: Fetch the site
        # The ref outlasts the branch, and tells a site that was lost from one that is yet to be made.
        run: |
          known="$(git ls-remote origin "refs/heads/$SITE_BRANCH" refs/ideos/published)"
          if grep --quiet refs/heads/ <<<"$known"; then
            git fetch --quiet --depth 1 origin "refs/heads/$SITE_BRANCH"
            git worktree add --quiet --detach "$RUNNER_TEMP/site" FETCH_HEAD
          else
            git worktree add --quiet --detach --no-checkout "$RUNNER_TEMP/site"
            git -C "$RUNNER_TEMP/site" symbolic-ref HEAD refs/heads/ideos-first-site
          fi
          if [ -n "$known" ] || [ -f "./$PROJECT/site/releases/history.json" ]; then
            echo REQUIRE_SITE=yes >>"$GITHUB_ENV"
          fi
      - name: Publish the next release
        run: |
          ideos build "./$PROJECT" --out "$RUNNER_TEMP/site" --next --max-loss "$MAX_LOSS" \
            --fail-on unreadable --fail-on unmatched-decision ${REQUIRE_SITE:+--require-site} \
            2>&1 | tee "$RUNNER_TEMP/report.txt" || status=$?
          head --lines 2000 "$RUNNER_TEMP/report.txt" | sed 's/^/    /' >>"$GITHUB_STEP_SUMMARY"
          exit "${status:-0}"
      - name: Redraw and check the site
        run: |
          ideos render "$RUNNER_TEMP/site" --project "./$PROJECT"
          ideos check "$RUNNER_TEMP/site"
      - name: Keep the site
        run: |
          cd "$RUNNER_TEMP/site"
          git add --all
          if ! git diff --cached --quiet; then
            git -c user.name='github-actions[bot]' \
              -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
              commit --quiet --message "Publish the catalog as of $GITHUB_SHA"
          fi
          commit="$(git rev-parse HEAD)"
          cd "$GITHUB_WORKSPACE"
          git push --atomic origin "$commit:refs/heads/$SITE_BRANCH" "+$commit:refs/ideos/published"
      - uses: actions/upload-pages-artifact@v4
        with:
          path: ${{ runner.temp }}/site
      - id: deployment
        uses: actions/deploy-pages@v4
