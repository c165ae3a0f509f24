import { InputError } from '@mor/core';
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { EXIT } from './exit-status.js';
import { version } from './installation.js';
import { describeFailure } from './terminal/failure.js';
import { failOnShortWrites } from './terminal/short-writes.js';

/** Runs the command line and returns its exit status. Each command loads only the code that it needs. */
export async function main(args: readonly string[]): Promise<number> {
  let status: number = EXIT.done;
  const program = new Command('neurom')
    .description('From a geometry and a job file to a small parametric model, with its measured error.')
    .usage('-cf job.toml [options]\n       neurom <command> [options]')
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError('Run "neurom --help" for the commands and their options.')
    .exitOverride()
    .option('--cf <job.toml>', 'run a job; also written -cf')
    .option('--out <folder>', 'where results go (default: Results/<name of the job file>)')
    .option('--open', 'open the results page in a browser')
    .option('--quiet', 'print only warnings and errors')
    .argument('[word]')
    .addHelpText(
      'after',
      '\nExit status: 0 done; 2 bad input; 3 the computation failed; 4 the job missed its tolerance.',
    )
    .action(async (word: string | undefined, { cf, ...options }: { cf?: string }) => {
      const commands = program.commands.map((command) => command.name());
      const { jobFile, run } = await import('./commands/run.js');
      status = await run(jobFile(cf, word, commands), options);
    });

  program
    .command('eval')
    .description('evaluate a saved model, and print CSV')
    .argument('<model.mor>')
    .option('--mu <name=value>', 'a parameter value; repeat for each parameter', (value, all: string[] = []) => [
      ...all,
      value,
    ])
    .option('--points <file.csv>', 'evaluate at the points in columns x, y, z instead of at the nodes')
    .option('--vtu <file.vtu>', 'also write the fields for ParaView')
    .option('--sweep <file.csv>', "print the job's outputs for each row of parameter values")
    .option('--errors', 'with --sweep: add a column NAME_error for each output')
    .option('--time <t>', 'for a transient model (default: the end)', number)
    .option('--extrapolate', 'allow parameter values outside the trained range')
    .action(async (file: string, options: object) => (await import('./commands/eval.js')).evaluate(file, options));

  program
    .command('mesh')
    .description('mesh a geometry or read a mesh file, and describe it')
    .argument('<file>')
    .option('--size <h>', 'the largest element size', number)
    .option('--order <p>', 'the element order: 1 or 2', number)
    .option('--unit <u>', 'for CAD files, the unit of length wanted: m, cm, mm or in')
    .option('--scale <s>', 'multiplies the coordinates', number)
    .option('--set <name=value>', 'a variable of a .geo file; repeat for each', (value, all: string[] = []) => [
      ...all,
      value,
    ])
    .option('--glue', 'join the parts that touch or overlap')
    .option('--json', 'print JSON')
    .action(async (file: string, options: object) => (await import('./commands/mesh.js')).describeMesh(file, options));

  program
    .command('init')
    .description('write a job folder that runs')
    .argument('<folder>')
    .option(
      '--example <name>',
      'plate, bracket, bracket-shape, lug, vessel, tile, heat-sink, heat-sink-shape, radiator, beam, bar or cooling',
      'plate',
    )
    .action(async (folder: string, { example }: { example: string }) =>
      (await import('./commands/init.js')).init(folder, example),
    );

  program
    .command('doctor')
    .description('say which mesher, BLAS, MPI and TensorFlow.js are found, and how to get the others')
    .action(async () => (await import('./commands/doctor.js')).doctor());

  failOnShortWrites(process.stdout);
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(error.code === 'EPIPE' ? status : report(outputError(error))),
  );
  try {
    // Commander allows only one letter after a single dash.
    await program.parseAsync(
      args.map((arg) => arg.replace(/^-cf(?=$|=)/, '--cf')),
      { from: 'user' },
    );
    return status;
  } catch (error) {
    return report(error);
  }
}

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('Expected a number, such as 0.5.');
  return Number(text);
}

function outputError(cause: Error): InputError {
  return new InputError(`cannot write to standard output: ${cause.message}. What was written is incomplete.`, {
    cause,
  });
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  const { message, status } = describeFailure(error);
  process.stderr.write(`${message}\n`);
  return status;
}
