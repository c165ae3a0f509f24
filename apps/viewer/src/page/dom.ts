type Child = Node | string | false | undefined;

/** Makes an element. Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | number>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  for (const child of children) if (child) node.append(child);
  return node;
}

/** A button that shows `text`. */
export function button(text: string, onClick: () => void, attributes: Record<string, string> = {}): HTMLButtonElement {
  const node = element('button', { type: 'button', ...attributes }, text);
  node.addEventListener('click', onClick);
  return node;
}

/** A labelled list of `[value, text]` choices. */
export function select(
  label: string,
  choices: readonly (readonly [string, string])[],
  chosen: string,
  onChange: (value: string) => void,
): HTMLElement {
  const options = choices.map(([value, text]) => element('option', { value }, text));
  const list = element('select', { 'aria-label': label }, ...options);
  list.value = chosen;
  list.addEventListener('change', () => onChange(list.value));
  return element('label', { class: 'choice' }, element('span', {}, label), list);
}

/** A labelled checkbox. */
export function checkbox(label: string, checked: boolean, onChange: (checked: boolean) => void): HTMLElement {
  const box = element('input', { type: 'checkbox' });
  box.checked = checked;
  box.addEventListener('change', () => onChange(box.checked));
  return element('label', { class: 'check' }, box, label);
}

/** A titled part of the side panel, with small actions beside the title. */
export function section(title: string, actions: Child[], ...children: Child[]): HTMLElement {
  const heading = element('div', { class: 'heading' }, element('h2', {}, title), ...actions);
  return element('section', { 'aria-label': title }, heading, ...children);
}
