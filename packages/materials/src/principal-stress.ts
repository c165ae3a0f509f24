/**
 * A principal stress of the components xx, yy, zz, xy, yz, xz: the highest for `rank` 0, and the lowest for 2.
 * In 3D it solves the characteristic cubic of the deviator by its trigonometric formula (Smith, 1961).
 */
export function principalStress(stress: ArrayLike<number>, rank: number): number {
  const xy = stress[3];
  const yz = stress[4];
  const xz = stress[5];
  if (yz === 0 && xz === 0) {
    const centre = (stress[0] + stress[1]) / 2;
    const radius = Math.sqrt(((stress[0] - stress[1]) / 2) ** 2 + xy * xy);
    const high = centre + radius;
    const low = centre - radius;
    if (rank === 1) return Math.max(low, Math.min(high, stress[2]));
    return rank === 0 ? Math.max(high, stress[2]) : Math.min(low, stress[2]);
  }
  const mean = (stress[0] + stress[1] + stress[2]) / 3;
  const xx = stress[0] - mean;
  const yy = stress[1] - mean;
  const zz = stress[2] - mean;
  const radius = Math.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + xz * xz)) / 6);
  const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  const cosine = Math.max(-1, Math.min(1, determinant / (2 * radius ** 3) || 0));
  return mean + 2 * radius * Math.cos((Math.acos(cosine) - 2 * Math.PI * rank) / 3);
}
