#!/bin/sh
# Runs one part of the series for each task of a job array, numbered from 1. The arguments are those of nwdro.
#SBATCH --job-name nwdro
#SBATCH --cpus-per-task 1
#SBATCH --output parts/log-%a.txt
exec nwdro "$@" --shard "$SLURM_ARRAY_TASK_ID/${PARTS:-$SLURM_ARRAY_TASK_COUNT}" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --out "parts/orders-$SLURM_ARRAY_TASK_ID.csv"
