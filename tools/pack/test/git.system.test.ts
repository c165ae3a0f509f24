import { pathToFileURL } from 'node:url';
import { expect, test } from '@jest/globals';
import { expectWorkingNeurom, root, useConsumers } from './consumer.js';

const consumer = useConsumers();

// Git gives npm the last commit, without changes that are only in the working tree.
test('the CLI installs from a git URL, and runs a job from meshing to the page', async () => {
  const project = consumer('from-git');
  await project.run('npm', ['install', `git+${pathToFileURL(root).href.replace(/\/$/, '')}`]);
  await expectWorkingNeurom(project);
  const program = "import { runJob } from 'mor'; console.log(typeof runJob);";
  expect(await project.compileAndRun(program)).toBe('function\n');
  expect(project.requests).toEqual([]);
}, 900_000);
