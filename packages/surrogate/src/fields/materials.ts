import { InputError } from '@mor/core';
import type { Parameters } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import type { SurrogateMaterial, SurrogatePhysics } from '../data.js';
import { HeatModel } from './heat-model.js';
import { Measure } from './measure.js';
import { entryOf, type StressName } from './names.js';
import { isOfTemperature, parseProperty, type Property } from './property.js';
import { Sides } from './sites.js';

/** One entry of the list of materials. A list that does not apply is empty. */
export interface Material {
  /** E and ν. */
  readonly moduli: readonly Property[];
  /** In their place, the upper triangle of C. */
  readonly stiffness: readonly Property[];
  /** One number, or a strain. */
  readonly expansion: readonly Property[];
  readonly temperature: readonly Property[];
  /** One number, or an upper triangle. */
  readonly conductivity: readonly Property[];
  /** In its place, an expression of the temperature `u`. */
  readonly nonlinearConductivity: string | undefined;
  readonly all: readonly Property[];
  /** Those that may jump from place to place. */
  readonly jumping: readonly Property[];
}

/** A body that deforms or conducts heat: its mesh, its law, and the material of each cell. */
export class Solid {
  readonly materials: readonly Material[];
  /** For each cell, an index into `materials`. */
  readonly cellMaterials: Int32Array;
  readonly measure: Measure;
  /** The temperature at which there is no thermal strain. */
  readonly reference: Property;
  /** Where the temperature was computed: its model, and the same body as a conductor of heat. */
  readonly heat: { readonly model: HeatModel; readonly conductor: Solid } | undefined;
  private foundSides: Sides | undefined;

  /** `trialValues` are flat parameter values spread over the trained range, the first of them not special. */
  constructor(
    readonly mesh: Mesh,
    readonly physics: SurrogatePhysics,
    readonly parameters: Parameters,
    readonly trialValues: readonly Float64Array[],
  ) {
    this.cellMaterials = new Int32Array(mesh.cellCount).fill(-1);
    this.materials = (physics.materials ?? []).map((material, index) => {
      const { group } = material;
      if (group === undefined) this.cellMaterials.fill(index);
      else
        for (const cell of mesh.group(group, { dimension: mesh.dimension }).cells ?? [])
          this.cellMaterials[cell] = index;
      return materialOf(material, parameters);
    });
    const bare = this.cellMaterials.indexOf(-1);
    if (bare >= 0) throw new InputError(`Cell ${bare} has no material. Add one with no group, first in the list.`);
    this.measure = new Measure(mesh, physics, parameters);
    const reference = physics.kind === 'elasticity' ? physics.referenceTemperature : undefined;
    this.reference = parseProperty(reference ?? '0', parameters, 'signed');
    if (physics.kind === 'heat' || !physics.heat) return;
    // With the same materials, both have the same sides.
    const { thickness, materials } = physics;
    const conduction = {
      kind: 'heat',
      plane: this.measure.revolved ? 'axisymmetric' : undefined,
      thickness,
      materials,
    } as const;
    const conductor = new Solid(mesh, conduction, parameters, trialValues);
    this.heat = { model: new HeatModel(physics.heat, parameters), conductor };
  }

  /** Where the material jumps. It is found when first asked for. */
  get sides(): Sides {
    return (this.foundSides ??= new Sides(this));
  }

  /** Whether the stress of a given displacement, or the flux of a given temperature, depends on the parameters. */
  get parametric(): boolean {
    if (this.heat) return this.trialValues[0].length > 0;
    return this.reference.parametric || this.materials.some(({ all }) => all.some(({ parametric }) => parametric));
  }

  /** Whether a conductivity depends on the temperature. */
  get readsTemperature(): boolean {
    return this.materials.some(({ nonlinearConductivity }) => nonlinearConductivity !== undefined);
  }

  /** Whether a field is linear in the solution. */
  isLinear(name: StressName): boolean {
    const { physics, materials } = this;
    if (entryOf(name) < 0 || this.readsTemperature) return false;
    return physics.kind === 'heat' || (physics.law === 'linear' && materials.every((m) => m.expansion.length === 0));
  }

  /** Whether the stress in a material follows from the gradient by two constants, E and ν, that are the same everywhere. */
  isPlain({ moduli, stiffness, expansion }: Material): boolean {
    const isIsotropic = this.physics.kind === 'elasticity' && stiffness.length === 0;
    return isIsotropic && expansion.length === 0 && !this.measure.revolved && moduli.every(({ uniform }) => uniform);
  }
}

/** A job makes many models of one physics, and the formulas of an orthotropic material are long. */
const parsed = new WeakMap<Partial<SurrogateMaterial>, { source: string; material: Material }>();

function materialOf(given: Partial<SurrogateMaterial>, parameters: Parameters): Material {
  const source = JSON.stringify([given, parameters.toString()]);
  if (parsed.get(given)?.source !== source) parsed.set(given, { source, material: parseMaterial(given, parameters) });
  return parsed.get(given)!.material;
}

function parseMaterial(given: Partial<SurrogateMaterial>, parameters: Parameters): Material {
  const parse = (texts: string | readonly string[] | undefined, kind: Property['kind']): Property[] =>
    [texts || []].flat().map((text) => parseProperty(text, parameters, kind));
  const nonlinearConductivity = isOfTemperature(given.conductivity, parameters) ? given.conductivity : undefined;
  const conductivity = nonlinearConductivity === undefined ? given.conductivity : undefined;
  const lists = {
    moduli: [...parse(given.E, 'modulus'), ...parse(given.nu, 'ratio')],
    stiffness: parse(given.stiffness, 'signed'),
    conductivity: parse(conductivity, typeof conductivity === 'string' ? 'modulus' : 'signed'),
    expansion: parse(given.expansion, 'signed'),
    temperature: parse(given.temperature, 'signed'),
  };
  const all = Object.values(lists).flat();
  return { ...lists, nonlinearConductivity, all, jumping: all.filter(({ mayJump }) => mayJump) };
}
