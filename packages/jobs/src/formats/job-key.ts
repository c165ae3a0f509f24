/** How a job spells a key of a physics: `bodyForce` is `body_force`. */
export function jobKey(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}
