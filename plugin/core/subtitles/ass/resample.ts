// Restates a script in another script's coordinates and settings, so that it draws the same picture there. Letters
// take their size from the height alone; places, drawings, spacing and borders follow each axis.
import { transformDrawing, transformTag, type Transform } from './geometry.ts';
import { formatNumber, infoValue, playRes, toNumber, type AssEvent, type Script, type Style } from './model.ts';
import { StyleTable } from './styles.ts';
import { editText, prependTags, spellTag, type Tag } from './tags.ts';

interface Scales extends Transform {
  borderX: number;
  borderY: number;
  blur: number;
}

/**
 * Borders whose two scales differ by less than this share keep one width: a second would only clutter each line. A
 * judgement.
 */
const SAME_SHAPE = 0.02;

/** The styles and events of `script`, made to look the same under the `[Script Info]` of `target`. */
export function resample(script: Script, target: Script): Script {
  const scales = scalesBetween(script, target);
  const [wrap, targetWrap] = [script, target].map((one) => toNumber(infoValue(one, 'WrapStyle')));
  const wrapTag = wrap === targetWrap ? '' : `\\q${wrap}`;
  const unscaled = [scales.x, scales.y, scales.borderX, scales.borderY, scales.blur].every((scale) => scale === 1);
  const table = new StyleTable(script.styles);
  return {
    ...script,
    info: target.info,
    styles: unscaled ? script.styles : script.styles.map((style) => resampleStyle(style, scales)),
    events: script.events
      .map((event) => (unscaled ? event : resampleEvent(event, table, scales)))
      .map((event) => ({ ...event, text: prependTags(event.text, wrapTag) })),
  };
}

function scalesBetween(source: Script, target: Script): Scales {
  const [from, to] = [source, target].map(playRes);
  const [ownLayout, targetLayout] = [source, target].map(layoutRes);
  // Blur, and borders that are not scaled, are in the video's pixels unless the script gives a LayoutRes. The video
  // is not known here; the larger script was most likely made for it.
  const video = ownLayout ?? targetLayout ?? (from.height > to.height ? from : to);
  const [fromPixels, toPixels] = [ownLayout ?? video, targetLayout ?? video];
  const fromBorder = scalesBorders(source) ? from : fromPixels;
  const toBorder = scalesBorders(target) ? to : toPixels;
  return {
    x: to.width / from.width,
    y: to.height / from.height,
    down: 0,
    borderX: toBorder.width / fromBorder.width,
    borderY: toBorder.height / fromBorder.height,
    blur: toPixels.height / fromPixels.height,
  };
}

function layoutRes(script: Script): { width: number; height: number } | undefined {
  const [width, height] = ['LayoutResX', 'LayoutResY'].map((key) => toNumber(infoValue(script, key)));
  return width >= 1 && height >= 1 ? { width, height } : undefined;
}

function scalesBorders(script: Script): boolean {
  return /^(yes|[1-9])/i.test(infoValue(script, 'ScaledBorderAndShadow') ?? '');
}

const scaled = (value: string, scale: number) => formatNumber(toNumber(value) * scale);
const scaledWhole = (value: string, scale: number) => String(Math.round(toNumber(value) * scale));

function resampleStyle(style: Style, { x, y, borderY }: Scales): Style {
  return {
    ...style,
    Fontsize: scaled(style.Fontsize, y),
    Spacing: scaled(style.Spacing, x),
    Outline: scaled(style.Outline, borderY),
    Shadow: scaled(style.Shadow, borderY),
    MarginL: scaledWhole(style.MarginL, x),
    MarginR: scaledWhole(style.MarginR, x),
    MarginV: scaledWhole(style.MarginV, y),
  };
}

function resampleEvent(event: AssEvent, table: StyleTable, scales: Scales): AssEvent {
  let style = table.of(event);
  const text = editText(event.text, (piece) => {
    if (piece.kind === 'drawing') return transformDrawing(piece.text, scales);
    if (piece.kind !== 'tag') return undefined;
    if (piece.name !== 'r') return transformTag(piece, scales) ?? resampleSize(piece, style, scales);
    style = table.afterReset(piece.args[0], event);
    return spellTag(piece, piece.args) + styleBorders(style, scales);
  });
  return {
    ...event,
    marginL: scaledWhole(event.marginL, scales.x),
    marginR: scaledWhole(event.marginR, scales.x),
    marginV: scaledWhole(event.marginV, scales.y),
    effect: resampleEffect(event.effect, scales),
    text: prependTags(text, styleBorders(table.of(event), scales)),
  };
}

function resampleSize(tag: Tag, style: Style, scales: Scales): string | undefined {
  const { name, args } = tag;
  const { x, y, borderX, borderY, blur } = scales;
  const sizes: Record<string, number> = {
    ...{ fs: y, fsp: x, pbo: y, blur, bord: borderY, shad: borderY },
    ...{ xbord: borderX, ybord: borderY, xshad: borderX, yshad: borderY },
  };
  // A size with a sign is relative to the one before.
  if (!(name in sizes) || (name === 'fs' && /^[-+]/.test(args[0] ?? ''))) return undefined;
  const resized = spellTag(
    tag,
    args.slice(0, 1).map((arg) => scaled(arg, sizes[name])),
  );
  if ((name !== 'bord' && name !== 'shad') || !changesShape(scales)) return resized;
  const width = args[0] ?? (name === 'bord' ? style.Outline : style.Shadow);
  // Inside a \t, two tags for one axis would each be eased in turn.
  return `\\x${name}${scaled(width, borderX)}${spellTag(tag, [scaled(width, borderY)], `y${name}`)}`;
}

/** A style has one width for both axes, so a change of shape has to be made up for with tags. */
function styleBorders({ Outline, Shadow }: Style, scales: Scales): string {
  const horizontal = (name: string, width: string) => (toNumber(width) > 0 ? name + scaled(width, scales.borderX) : '');
  return changesShape(scales) ? horizontal('\\xbord', Outline) + horizontal('\\xshad', Shadow) : '';
}

function changesShape({ borderX, borderY }: Scales): boolean {
  return Math.abs(borderX / borderY - 1) >= SAME_SHAPE;
}

/** The delay of a banner or scroll is the time that it takes to move by one unit. */
function resampleEffect(effect: string, { x, y }: Scales): string {
  const [name, ...values] = effect.split(';');
  const scales = name === 'Banner' ? [1 / x, 1, x] : /^Scroll (up|down)$/.test(name) ? [y, y, 1 / y, y] : undefined;
  return scales ? [name, ...values.map((value, index) => scaledWhole(value, scales[index] ?? 1))].join(';') : effect;
}
