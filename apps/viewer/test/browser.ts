import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';

/** Starts the Chromium on PATH, headless, with WebGL in software and no traffic of its own. */
export function launchBrowser(): Promise<Browser> {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath) throw new Error('These tests need Chromium on PATH. On Debian: apt-get install chromium');
  const quiet = [
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  return chromium.launch({
    executablePath,
    args: [...quiet, '--use-angle=swiftshader', '--enable-unsafe-swiftshader'],
  });
}

/** A results page, opened from disk, and what a user can do with it. */
export class ResultsPage {
  /** Console errors, uncaught exceptions, and requests for anything but the file itself. */
  readonly problems: string[] = [];

  private constructor(readonly page: Page) {}

  /** `prepare` runs in the browser before the page's own script. */
  static async open(
    browser: Browser,
    file: string,
    { prepare, ...options }: BrowserContextOptions & { prepare?: () => void } = {},
  ): Promise<ResultsPage> {
    const page = await browser.newPage({ viewport: { width: 1000, height: 700 }, offline: true, ...options });
    const results = new ResultsPage(page);
    const url = pathToFileURL(file).href;
    page.on('console', (message) => message.type() === 'error' && results.problems.push(message.text()));
    page.on('pageerror', (error) => results.problems.push(error.message));
    page.on('request', (request) => {
      if (request.url() !== url && !request.url().startsWith('data:'))
        results.problems.push(`request for ${request.url()}`);
    });
    if (prepare) await page.addInitScript(prepare);
    await page.goto(url);
    await results.settle();
    return results;
  }

  /** Waits until the page shows the effect of what was done to it. */
  async settle(): Promise<void> {
    await this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    await this.page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
  }

  /** Moves a slider a fraction of the way along, and returns the value that its box then shows. */
  async slide(name: string, fraction: number): Promise<number> {
    const slider = this.page.getByRole('slider', { name, exact: true });
    await slider.fill(String(Math.round(fraction * Number(await slider.getAttribute('max')))));
    await this.settle();
    return this.value(name);
  }

  /** The number in a box. */
  async value(name: string): Promise<number> {
    return Number(await this.page.getByRole('spinbutton', { name, exact: true }).inputValue());
  }

  /** Types a number into a box. */
  async type(name: string, value: number): Promise<void> {
    const box = this.page.getByRole('spinbutton', { name, exact: true });
    await box.fill(String(value));
    await box.press('Enter');
    await this.settle();
  }

  /** Picks from a list, such as `'Field'`. */
  async choose(name: string, value: string): Promise<void> {
    await this.page.getByRole('combobox', { name, exact: true }).selectOption(value);
    await this.settle();
  }

  /** Puts the probe at a point, and returns its values by field. */
  async probe(point: readonly number[]): Promise<Record<string, number>> {
    for (const [k, x] of point.entries()) await this.type(`Probe ${'xyz'[k]}`, x);
    return this.readings('Probe');
  }

  /** The numbers that a part of the panel shows, with all their digits. */
  async readings(part: 'Probe' | 'Outputs'): Promise<Record<string, number>> {
    const data = this.page.getByRole('region', { name: part, exact: true }).locator('data');
    return Object.fromEntries(
      await data.evaluateAll((all: HTMLDataElement[]) => all.map((d) => [d.dataset.name, Number(d.value)])),
    );
  }

  /** A PNG of the picture alone, without its colour bar. */
  picture(): Promise<Buffer> {
    return this.page.locator('.viewport').screenshot();
  }
}
