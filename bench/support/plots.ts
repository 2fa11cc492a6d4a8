/** Scatter plots of size against time as SVG, one panel for each corpus. */
import type { Row } from './harness';

export type Point = NonNullable<Row['points']>[number];

const PANEL = { width: 420, height: 290, left: 52, right: 24, top: 34, bottom: 46 };
const COLUMNS = 2;
const STYLE = 'text{font:12px sans-serif;fill:#39424e}.title{font-weight:bold;font-size:14px}line{stroke:#e1e5ea}';

function text(x: number, y: number, content: string | number, attributes = ''): string {
  const escaped = String(content).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escaped}</text>`;
}

function line(x1: number, y1: number, x2: number, y2: number): string {
  return `<line x1="${x1.toFixed(1)}" y1="${y1.toFixed(1)}" x2="${x2.toFixed(1)}" y2="${y2.toFixed(1)}"/>`;
}

/** By its centre. All are one line high. */
interface Box {
  x: number;
  y: number;
  width: number;
}

/** Above its dot, or else on the first side that is free. */
function placeLabel({ x, y }: Box, width: number, taken: Box[]): Box {
  const sides = [
    [0, -14],
    [width / 2 + 9, 0],
    [0, 14],
    [-width / 2 - 9, 0],
  ].map(([dx, dy]) => ({ x: x + dx, y: y + dy, width }));
  const isFree = (box: Box): boolean =>
    taken.every((other) => Math.abs(other.y - box.y) > 12 || Math.abs(other.x - box.x) > (other.width + width) / 2);
  return sides.find(isFree) ?? sides[0];
}

function panel(corpus: string, points: Point[], timeLabel: string): string[] {
  const { width, height, left, right, top, bottom } = PANEL;
  const floor = height - bottom;
  const logs = points.map(({ micros }) => Math.log10(micros));
  const [low, high] = [Math.floor(Math.min(...logs) - 0.05), Math.ceil(Math.max(...logs) + 0.05)];
  const largest = 1.1 * Math.max(...points.map(({ percent }) => percent));
  const step = [1, 2, 5, 10, 20, 50].find((size) => largest / size <= 6) ?? 100;
  const most = step * Math.ceil(largest / step);
  const x = (log: number): number => left + ((log - low) / (high - low)) * (width - left - right);
  const y = (percent: number): number => floor - (percent / most) * (floor - top);
  const parts = [
    text(left, 20, corpus, 'class="title"'),
    text((left + width - right) / 2, height - 10, timeLabel, 'text-anchor="middle"'),
  ];
  for (let log = low; log <= high; log++) {
    parts.push(line(x(log), top, x(log), floor), text(x(log), floor + 16, 10 ** log, 'text-anchor="middle"'));
  }
  for (let percent = 0; percent <= most; percent += step) {
    parts.push(
      line(left, y(percent), width - right, y(percent)),
      text(left - 6, y(percent) + 4, `${percent}%`, 'text-anchor="end"'),
    );
  }
  const dots = points.map(({ percent, micros }): Box => ({ x: x(Math.log10(micros)), y: y(percent), width: 10 }));
  const taken = [...dots];
  for (const [i, { label, ours }] of points.entries()) {
    const dot = dots[i];
    const box = placeLabel(dot, 6.5 * label.length, taken);
    taken.push(box);
    parts.push(
      `<circle cx="${dot.x.toFixed(1)}" cy="${dot.y.toFixed(1)}" r="5" fill="${ours ? '#1f62d0' : '#c9731b'}"/>`,
    );
    parts.push(text(box.x, box.y + 4, label, 'text-anchor="middle"'));
  }
  return parts;
}

/** Up is size as a share of the text, so the lower left is best. */
export function plot(points: Point[], timeLabel: string): string {
  const corpora = [...new Set(points.map(({ corpus }) => corpus))];
  const panels = corpora.map((corpus, i) => {
    const own = new Map(points.filter((point) => point.corpus === corpus).map((point) => [point.label, point]));
    const shift = `${(i % COLUMNS) * PANEL.width} ${Math.floor(i / COLUMNS) * PANEL.height}`;
    return `<g transform="translate(${shift})">\n${panel(`${corpus}: size, as a share of the text`, [...own.values()], timeLabel).join('\n')}\n</g>`;
  });
  const size = `width="${COLUMNS * PANEL.width}" height="${Math.ceil(corpora.length / COLUMNS) * PANEL.height}"`;
  const background = '<rect width="100%" height="100%" fill="#fff"/>';
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size}>\n<style>${STYLE}</style>\n${background}\n${panels.join('\n')}\n</svg>\n`;
}
