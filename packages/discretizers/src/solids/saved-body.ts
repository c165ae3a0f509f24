import { type ElasticLaw, elasticLaw } from '@mor/materials';
import type { SurrogateMaterial, SurrogatePhysics } from '@mor/surrogate';
import { savedMaterials, textOf } from '../physics/saved-materials.js';
import { isOrthotropic, Orthotropy } from './orthotropy.js';
import type { ElasticityProblem, ElasticMaterial } from './problem.js';

export const LAWS = ['linear', 'saint-venant-kirchhoff', 'neo-hookean'] as const;

export function lawOf({ law = 'linear' }: Pick<ElasticityProblem, 'law'>): ElasticLaw {
  return typeof law === 'string' ? elasticLaw(law) : law;
}

/** What a saved model needs for its stresses, unless the law or a constant is given as code. */
export function savedBody(problem: ElasticityProblem): SurrogatePhysics | undefined {
  const { mesh, plane = mesh.dimension === 2 ? 'strain' : undefined } = problem;
  const law = LAWS.find((name) => name === lawOf(problem).name);
  const write = (material: ElasticMaterial): SurrogateMaterial => {
    const { E, nu = 0, expansion, temperature } = material;
    const formulas = (): Orthotropy => new Orthotropy(material, mesh.dimension, plane === 'stress');
    const elastic = isOrthotropic(material)
      ? { E: '', nu: '', stiffness: formulas().stiffness().map(String) }
      : { E: textOf(E)!, nu: textOf(nu)! };
    if (expansion === undefined || temperature === undefined) return elastic;
    const strain = textOf(expansion) ?? formulas().expansion().map(String);
    return { ...elastic, expansion: strain, temperature: textOf(temperature) };
  };
  const materials = savedMaterials(
    problem.materials,
    ['E', 'nu', 'G', 'angle', 'axes', 'expansion', 'temperature'],
    write,
  );
  const [thickness, referenceTemperature] = [problem.thickness, problem.referenceTemperature].map(textOf);
  return law && materials && { kind: 'elasticity', law, plane, thickness, referenceTemperature, materials };
}
