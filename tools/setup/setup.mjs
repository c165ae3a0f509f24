// Takes a fresh clone, with only Node, to a built workspace with a mesher.
import { placeBinary } from '../gmsh-wasm/recipe.mjs';
import { seeToMesher } from './mesher.mjs';
import { fail } from './shell.mjs';
import { installAndBuild } from './workspace.mjs';

if (parseInt(process.versions.node) < 20) fail(`Node 20 or later is needed; this is ${process.version}.`);
installAndBuild();
seeToMesher({ wasm: placeBinary() });
