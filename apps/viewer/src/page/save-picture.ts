import { colourStrip } from './colormaps.js';
import { element } from './dom.js';
import type { Mark } from './views/colour-bar.js';

/** What goes around a saved picture, so that it can be read without the page. */
export interface Caption {
  readonly title: string;
  readonly detail: string;
  readonly colours?: { readonly colormap: string; readonly marks: readonly Mark[] } | undefined;
}

/** Offers a picture for download as a PNG, on white, with its caption and colour bar. */
export function savePicture(picture: HTMLCanvasElement, { title, detail, colours }: Caption): void {
  const { width } = picture;
  const [margin, top] = [32, 110];
  const bottom = top + picture.height;
  const canvas = element('canvas', { width, height: bottom + (colours ? 100 : 0) });
  const context = canvas.getContext('2d')!;
  const write = (text: string, x: number, y: number, font: string, align: CanvasTextAlign = 'left'): void => {
    Object.assign(context, { font: `${font} system-ui, sans-serif`, fillStyle: '#18202b', textAlign: align });
    context.fillText(text, x, y, width - 2 * margin);
  };
  context.fillStyle = '#fff';
  context.fillRect(0, 0, width, canvas.height);
  context.drawImage(picture, 0, top);
  write(title, margin, 52, '600 32px');
  write(detail, margin, 92, '24px');
  if (colours) {
    const length = Math.min(1000, width - 2 * margin);
    const left = (width - length) / 2;
    context.drawImage(colourStrip(colours.colormap), left, bottom + 10, length, 24);
    for (const { fraction, label } of colours.marks) {
      const align = fraction === 0 ? 'left' : fraction === 1 ? 'right' : 'center';
      write(label, left + fraction * length, bottom + 66, '22px', align);
    }
  }
  element('a', { href: canvas.toDataURL('image/png'), download: `${title}.png` }).click();
}
