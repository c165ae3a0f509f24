/** Whether an MPI launcher has started this process. An ordinary start loads nothing to find that out. */
export async function launched(): Promise<boolean> {
  const hinted = Object.keys(process.env).some((name) => /^(OMPI|PMIX?|SLURM)_/.test(name));
  return hinted && (await import('@mor/mpi')).findLauncher() !== undefined;
}
