const PREFIXES: Readonly<Record<string, string>> = {
  $: 'M',
  '.MILLI.': 'MM',
  '.CENTI.': 'CM',
  '.MICRO.': 'UM',
  '.KILO.': 'KM',
};

/** The millimetres in each unit that a mesh can be asked to have. */
export const MILLIMETRES = { m: 1000, cm: 10, mm: 1, in: 25.4 };

/** A unit of length. */
export type LengthUnit = keyof typeof MILLIMETRES;

/** By the names of STEP and IGES: the word, OpenCASCADE's name, and the millimetres in one. */
const UNITS: readonly (readonly [names: RegExp, word: string, code: string, millimetres: number])[] = [
  [/^(M|METRE|METER)$/, 'metres', 'M', 1000],
  [/^(CM|CENTIMETRE|CENTIMETER)$/, 'centimetres', 'CM', 10],
  [/^(MM|MILLIMETRE|MILLIMETER)$/, 'millimetres', 'MM', 1],
  [/^(UM|MICROMETRE|MICRON)$/, 'micrometres', 'UM', 0.001],
  [/^(KM|KILOMETRE)$/, 'kilometres', 'KM', 1e6],
  [/^(IN|INCH)$/, 'inches', 'INCH', 25.4],
  [/^(FT|FOOT)$/, 'feet', 'FT', 304.8],
];

function declaredName(text: string): string | undefined {
  if (!text.includes('ISO-10303')) {
    const header = text.match(/^.{72}(?=G[ \d]{7}\r?$)/gm)?.map((line) => line.trimEnd());
    return /,\s*\d+\s*,\s*\dH(M|MM|CM|UM|KM|IN|INCH|FT),/.exec(header?.join('') ?? '')?.[1];
  }
  const lengths = [...text.matchAll(/\bLENGTH_UNIT\s*\(/g)].map(({ index }) =>
    text.slice(text.lastIndexOf(';', index), text.indexOf(';', index)),
  );
  // A unit such as the inch is defined through a metric one, which is then in the file too.
  const converted = lengths.map((record) => /CONVERSION_BASED_UNIT\s*\(\s*'(\w+)'/.exec(record)?.[1]).find(Boolean);
  return converted?.toUpperCase() ?? PREFIXES[/SI_UNIT\s*\(\s*(\$|\.\w+\.)/.exec(lengths[0] ?? '')?.[1] ?? ''];
}

/** The unit of length that a STEP or IGES file declares. */
export function declaredUnit(bytes: Uint8Array): { word: string; code: string; millimetres: number } | undefined {
  const name = declaredName(new TextDecoder().decode(bytes)) ?? '';
  const unit = UNITS.find(([names]) => names.test(name));
  return unit && { word: unit[1], code: unit[2], millimetres: unit[3] };
}

/** What to say of a CAD file that is not in millimetres, which OpenCASCADE converts to unless it is told otherwise. */
export function explainCadUnit(name: string, bytes: Uint8Array): string | undefined {
  const unit = declaredUnit(bytes);
  if (!unit || unit.millimetres === 1) return undefined;
  const { word, code, millimetres } = unit;
  return (
    `${name} is in ${word}, but Gmsh converts it to millimetres, so every length is multiplied by ${millimetres}. ` +
    `To keep ${word}, write Geometry.OCCTargetUnit = "${code}"; before the line that reads it. If the job is in millimetres, write "MM" there.`
  );
}
