// `npm run docs`: writes the API reference of all packages to docs/api.
import { basename, join } from 'node:path';
import { Application, Converter } from 'typedoc';
import { publicEntries, publicManifests } from '../pack/tarballs.mjs';
import { fail, root, say } from '../setup/shell.mjs';

/** The name that users import, by source file. TypeDoc wants forward slashes. */
const entries = new Map(
  [...publicManifests().values()].flatMap(({ name, folder, exports }) =>
    publicEntries({ exports }).map(([entry, { types }]) => [
      join(folder, 'src', `${basename(types, '.d.ts')}.ts`).replaceAll('\\', '/'),
      name + entry.slice(1),
    ]),
  ),
);

const app = await Application.bootstrap({
  name: 'mor',
  entryPoints: [...entries.keys()],
  tsconfig: join(root, 'tsconfig.json'),
  readme: 'none',
  skipErrorChecking: true,
  excludeExternals: true,
  excludeInternal: true,
  disableSources: true,
  logLevel: 'Error',
});
app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
  const file = context.getSymbolFromReflection(reflection)?.valueDeclaration?.fileName;
  reflection.name = entries.get(file) ?? reflection.name;
});

const project = await app.convert();
if (project) await app.generateDocs(project, join(root, 'docs/api'));
if (!project || app.logger.hasErrors()) fail('the API reference could not be made; see above.');
say(`wrote ${join(root, 'docs/api/index.html')}`);
