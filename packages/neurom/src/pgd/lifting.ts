import { row } from '../rows.js';
import type { MeanEnergy } from './mean-energy.js';

/** Makes the leading modes carry the Dirichlet values, one per separated term, and the others vanish there. */
export function imposeLifting(energy: MeanEnergy): void {
  const { network, system } = energy;
  const { parts, owner } = system.lifting;
  network.liftingModes = owner.length;
  while (network.modes < owner.length) network.addMode();
  for (let m = 0; m < network.modes; m++) {
    const mode = row(network.spaceModes, m);
    for (const dof of system.held) mode[dof] = m < owner.length ? parts[owner[m]][dof] : 0;
  }
  network.parameterModes.forEach((_, k) => sampleLifting(energy, k));
}

/** Sets the lifting modes' factors along parameter `k` from the Dirichlet data. */
export function sampleLifting(energy: MeanEnergy, k: number): void {
  const factor = energy.network.parameterModes[k];
  factor.values.data.set(energy.system.lifting.factors(k, factor.points()).data);
  energy.parameterChanged(k);
}
