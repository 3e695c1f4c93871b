#!/bin/bash
# A Slurm job that stops step-vms with a checkpoint before its time is up, and submits itself again
# until the run is complete. Copy it, edit the settings, and submit it:
#
#   sbatch slurm-job.sh OUTPUT-DIRECTORY FILE.prm [more options of step-vms]
#
# Put the account, the partition and the like here. Options on sbatch's command line reach only the
# first job.
#SBATCH --job-name=step-vms
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=64
#SBATCH --time=12:00:00
#SBATCH --open-mode=append

margin=600               # Seconds kept free for starting, the last step and the checkpoint.
checkpoint_interval=2000 # The most steps that a crash can cost. Overrides FILE.prm.
mpi=pmix                 # What Debian's Open MPI needs. "srun --mpi=list" shows the choices.

fail() { echo "slurm-job: $*" >&2; exit 1; }

[ $# -ge 2 ] || fail "give an output directory and a parameter file."
results=$1

# A signal to this shell makes this job the last. The shell waits for step-vms, since Slurm kills
# what is left of a job soon after its shell has ended.
signalled=no
trap signalled=yes USR1 TERM

end=$(SLURM_TIME_FORMAT=%s squeue --noheader --jobs="$SLURM_JOB_ID" --format=%e)
[[ $end =~ ^[0-9]+$ ]] || fail "squeue gives no end time for this job. Submit it with a time limit."
seconds=$((end - $(date +%s) - margin))
[ $seconds -gt 0 ] || fail "the job is shorter than the margin of $margin s. Change one of them."

# A crash while a checkpoint is put in place can leave only the one before.
resume=()
if [ -e "$results/checkpoint.vms" ] || [ -e "$results/checkpoint-previous.vms" ]; then
  resume=(--resume)
fi

summary() { cat "$results/summary.json" 2>/dev/null; }
summary_before=$(summary)

# env holds back a USR1 that comes while the program is still being loaded.
srun --mpi=$mpi --kill-on-bad-exit env --block-signal=USR1 step-vms \
  --set "Time/Wall time limit=$seconds" --set "Output/Checkpoint interval=$checkpoint_interval" \
  --set "Output/Progress interval=100" "${@:2}" --output "$results" "${resume[@]}" || exit

# Go on only if this job's own summary says that time ran out. $0 is Slurm's copy of this script,
# so editing the original does not change a chain that has begun.
[ "$(summary)" != "$summary_before" ] || fail "this job wrote no $results/summary.json."
if [[ $(summary) == *'"stopped_by": "Time/Wall time limit"'* && $signalled == no ]]; then
  sbatch "$0" "$@"
fi
