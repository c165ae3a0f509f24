import { writeSync } from 'node:fs';

/** The two binary interfaces that MPI libraries have. */
export type Implementation = 'Open MPI' | 'MPICH';

/** What the environment says about the program that started this process. */
export interface Launcher {
  readonly name: string;
  /** The number of processes that it started, if it says. */
  readonly size: number | undefined;
  /** The libraries that may work with it, the likeliest first. */
  readonly implementations: readonly Implementation[];
}

/** A shell under `srun --pty` inherits the variables of a launcher, and so do the programs that a rank starts. */
export const TO_RUN_ALONE = 'To run this process by itself, as in a shell under srun, set MOR_MPI=off.';

/** The launcher of this process, if there is one and `MOR_MPI` is not `off`. Loads nothing. */
export function findLauncher(env: NodeJS.ProcessEnv = process.env): Launcher | undefined {
  if (env.MOR_MPI === 'off') return undefined;
  const count = (name: string): number | undefined =>
    /^[1-9]\d*$/.test(env[name] ?? '') ? Number(env[name]) : undefined;
  // Inside a Slurm job, mpirun's own variables come on top of Slurm's, so they are asked first.
  const openMpi = count('OMPI_COMM_WORLD_SIZE');
  if (openMpi) return { name: "Open MPI's mpirun", size: openMpi, implementations: ['Open MPI'] };
  const pmi = count('PMI_SIZE');
  if (pmi && env.MPI_LOCALNRANKS) return { name: "MPICH's mpirun", size: pmi, implementations: ['MPICH'] };
  if (pmi) return { name: 'a PMI launcher', size: pmi, implementations: ['MPICH', 'Open MPI'] };
  // With -pmi-port, MPICH's mpirun tells the size only to a process that connects to it.
  if (env.PMI_PORT && env.PMI_ID) return { name: "MPICH's mpirun", size: undefined, implementations: ['MPICH'] };
  const tasks = count('SLURM_STEP_NUM_TASKS');
  if (tasks === 1) return undefined;
  if (tasks) return { name: 'srun', size: tasks, implementations: ['Open MPI', 'MPICH'] };
  if (env.PMIX_RANK) return { name: 'a PMIx launcher', size: undefined, implementations: ['Open MPI', 'MPICH'] };
  return undefined;
}

/**
 * Has the launcher end all processes, when this one cannot load MPI. The others would wait for it in MPI_Init for ever,
 * since MPICH's mpirun, unlike Open MPI's, ignores the exit status of a process that never spoke to it.
 */
export function abortLaunch(status: number): void {
  const { PMI_FD, MPI_LOCALNRANKS } = process.env;
  if (!PMI_FD || !MPI_LOCALNRANKS) return;
  try {
    writeSync(Number(PMI_FD), `cmd=abort exitcode=${status}\n`);
  } catch {
    // A wrapper has closed the descriptor, and the exit status is all that is left.
  }
}
