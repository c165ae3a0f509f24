// An orthotropic material in the axes of the mesh, as formulas of its engineering constants (Jones, 1999, chapter 2).
import { POSITIVE } from '../fem/ranges.js';
import { difference, dot, type Formula, product, quotient, sum, upperTriangle } from '../physics/formula.js';
import { type Condition, type Frame, frameOf, principalValues, rotated } from '../physics/material-axes.js';
import type { ElasticMaterial } from './problem.js';
import { strainPairs } from './strains.js';

/** Whether a material's stiffness depends on the direction. */
export function isOrthotropic({ E, nu, G }: ElasticMaterial): boolean {
  return Array.isArray(E) || Array.isArray(nu) || G !== undefined;
}

/** The formulas of a material whose values are not code. Strains and stresses are those of `solidStrain`. */
export class Orthotropy {
  /** These make the stiffness positive definite, given that E and G are positive. */
  readonly conditions: readonly Condition[];
  private readonly frame: Frame;
  private readonly pairs: readonly (readonly number[])[];
  /** The stiffness in the material's axes. */
  private readonly C: Formula[][];
  /** Column I is the strain in those axes that entry I of the strain in the mesh's axes gives. */
  private readonly columns: Formula[][];

  /** A `sheet` is in plane stress. */
  constructor(
    private readonly material: ElasticMaterial,
    dimension: number,
    sheet: boolean,
  ) {
    const { E, nu = 0, G } = material;
    const [E1, E2, E3] = principalValues(E);
    const [nu12, nu13, nu23] = principalValues(nu).map((ratio, i) => (sheet && i > 0 ? 0 : ratio));
    const [G12, G13, G23] =
      G === undefined ? Array<Formula>(3).fill(quotient(E1, product(2, sum(1, nu12)))) : principalValues(G);
    const nu21 = product(nu12, quotient(E2, E1));
    const nu31 = product(nu13, quotient(E3, E1));
    const nu32 = product(nu23, quotient(E3, E2));
    const minor = difference(1, product(nu12, nu21));
    const determinant = difference(minor, sum(product(nu13, nu31), product(nu23, nu32), product(2, nu21, nu32, nu13)));
    const entry = (modulus: Formula, cofactor: Formula): Formula => quotient(product(modulus, cofactor), determinant);
    const C11 = entry(E1, difference(1, product(nu23, nu32)));
    const C22 = entry(E2, difference(1, product(nu13, nu31)));
    const C33 = sheet ? 0 : entry(E3, minor);
    const C12 = entry(E1, sum(nu21, product(nu31, nu23)));
    const C13 = entry(E1, sum(nu31, product(nu21, nu32)));
    const C23 = entry(E2, sum(nu32, product(nu12, nu31)));
    this.pairs = strainPairs(dimension);
    this.C = [
      [C11, C12, C13, 0, 0, 0],
      [C12, C22, C23, 0, 0, 0],
      [C13, C23, C33, 0, 0, 0],
      [0, 0, 0, G12, 0, 0],
      [0, 0, 0, 0, G23, 0],
      [0, 0, 0, 0, 0, G13],
    ];
    this.frame = frameOf(material);
    const { rows } = this.frame;
    this.columns = this.pairs.map(([i, j]) =>
      strainPairs(3).map(([a, b]) => {
        const both = sum(product(rows[a][i], rows[b][j]), i === j ? 0 : product(rows[a][j], rows[b][i]));
        return product(a === b ? 1 : 2, i === j ? 1 : 0.5, both);
      }),
    );
    const advice =
      'It must be positive, or some strain would release energy. nu is [ν12, ν13, ν23], where νij is the contraction ' +
      'along j under a stress along i. Lower them';
    const condition = (name: string, formula: Formula): Condition => {
      return { name, key: 'nu', formula, range: { ...POSITIVE, advice } };
    };
    this.conditions = [
      ...this.frame.conditions,
      condition('1 − ν12 ν21', minor),
      condition('1 − ν12 ν21 − ν13 ν31 − ν23 ν32 − 2 ν21 ν32 ν13', determinant),
    ];
  }

  /** The upper triangle of C. */
  stiffness(): Formula[] {
    return upperTriangle(this.pairs.length, (I, J) => dot(this.columns[I], this.stressOf(this.columns[J])));
  }

  /** The thermal strain per degree. */
  expansion(): Formula[] {
    const alpha = principalValues(this.material.expansion!);
    return this.pairs.map(([i, j]) => product(i === j ? 1 : 2, rotated(alpha, this.frame, i, j)));
  }

  /** C times that strain. */
  thermalStress(): Formula[] {
    const stress = this.stressOf([...principalValues(this.material.expansion!), 0, 0, 0]);
    return this.columns.map((column) => dot(column, stress));
  }

  private stressOf(strain: readonly Formula[]): Formula[] {
    return this.C.map((row) => dot(row, strain));
  }
}
