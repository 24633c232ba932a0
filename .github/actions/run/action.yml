name: netproof
description: Check network configuration or run scenarios on a real systemd-networkd, with the images cached

inputs:
  command:
    description: "What to run: run, check, plan or fuzz"
    default: run
  paths:
    description: Scenario files or folders to run, or the configuration to check or plan, one a line
    default: .
  systemd:
    description: The images to run on, as for --systemd
    default: 247,252,257
  base:
    description: For plan, the commit with the old configuration. Leave it empty to name both under paths
    default: ${{ github.event.pull_request.base.sha }}
  shard:
    description: For run and fuzz, the part to run, as I/N
    default: 1/1
  args:
    description: More arguments for the command, one a line
    default: ""

runs:
  using: composite
  steps:
    - name: Install netproof and its system packages
      id: install
      shell: bash
      env:
        SYSTEMD: ${{ inputs.systemd }}
      run: bash "$GITHUB_ACTION_PATH/install.sh"

    - name: Restore the images
      id: cache
      uses: actions/cache/restore@v4
      with:
        path: ~/.cache/netproof/images
        key: ${{ steps.install.outputs.key }}-${{ github.job }}-${{ inputs.shard }}
        restore-keys: ${{ steps.install.outputs.key }}

    - name: Run the command
      shell: bash
      env:
        COMMAND: ${{ inputs.command }}
        PATHS: ${{ inputs.paths }}
        SYSTEMD: ${{ inputs.systemd }}
        BASE: ${{ inputs.base }}
        SHARD: ${{ inputs.shard }}
        ARGS: ${{ inputs.args }}
      run: bash "$GITHUB_ACTION_PATH/run.sh"

    # A failing scenario is when the next run comes soonest, so the images are saved then too.
    - name: Save the images
      if: ${{ !cancelled() && steps.install.outcome == 'success' && steps.cache.outputs.cache-hit != 'true' }}
      uses: actions/cache/save@v4
      with:
        path: ~/.cache/netproof/images
        key: ${{ steps.cache.outputs.cache-primary-key }}
