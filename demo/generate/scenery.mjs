// The pictures, painted on a canvas. Little moves in them, which is what keeps four episodes under 4 MB.
import { ease, RATE, seededRandom, TAU } from './signal.mjs';
import { createCanvas, FONT } from './tools.mjs';

export const WIDTH = 960;
export const HEIGHT = 540;
const SHORE = 335;

/** The sky from top to horizon, the hills from far to near, and the moon or sun as x, y, radius, colour. */
export const PALETTES = {
  night: {
    sky: ['#0b0f33', '#2a2468', '#7a4a8f', '#e58a80'],
    hills: ['#56397e', '#33276a', '#1a1746', '#0c0b26'],
    orb: [745, 105, 36, '#fff3d6'],
    stars: 130,
  },
  dusk: {
    sky: ['#2b1f5c', '#8a3a7c', '#f0706a', '#ffc47a'],
    hills: ['#b8547a', '#7b3670', '#44214f', '#1d1029'],
    orb: [640, 215, 52, '#fff0c2'],
    stars: 25,
  },
  dawn: {
    sky: ['#0c2a4d', '#1d6486', '#6fb8b0', '#ffe2b0'],
    hills: ['#4b93a0', '#2a6580', '#15405c', '#081c2e'],
    orb: [770, 130, 28, '#fffbe8'],
    stars: 60,
  },
};

function fill(context, style, trace) {
  context.fillStyle = style;
  context.beginPath();
  trace();
  context.fill();
}

function gradient(context, top, bottom, colours) {
  const result = context.createLinearGradient(0, top, 0, bottom);
  colours.forEach((colour, at) => result.addColorStop(at / (colours.length - 1), colour));
  return result;
}

function glow(context, x, y, radius, colour) {
  const light = context.createRadialGradient(x, y, 0, x, y, radius);
  ['88', '38', '12', '00'].forEach((alpha, at) => light.addColorStop(at / 3, colour + alpha));
  fill(context, light, () => context.arc(x, y, radius, 0, TAU));
}

/** Paints once what never moves. */
function still(paint, width = WIDTH, height = HEIGHT) {
  const canvas = createCanvas(width, height);
  paint(canvas.getContext('2d'));
  return canvas;
}

function paintHill(context, colour, base, height, seed) {
  fill(context, colour, () => {
    context.moveTo(0, HEIGHT);
    for (let x = 0; x <= WIDTH; x += 4) {
      const wave = Math.sin(x / 150 + seed) + 0.45 * Math.sin(x / 61 + 2 * seed) + 0.12 * Math.sin(x / 23 + seed);
      context.lineTo(x, base - height * wave);
    }
    context.lineTo(WIDTH, HEIGHT);
  });
}

function paintSky(context, { sky, hills, orb: [x, y, radius, colour], stars }) {
  const random = seededRandom(7);
  fill(context, gradient(context, 0, SHORE - 40, sky), () => context.rect(0, 0, WIDTH, HEIGHT));
  for (let star = 0; star < stars; star++) {
    const position = [random() * WIDTH, random() ** 1.5 * 210];
    fill(context, `rgba(255,255,255,${0.3 + 0.6 * random()})`, () => context.arc(...position, 0.6 + random(), 0, TAU));
  }
  glow(context, x, y, 4.5 * radius, colour);
  fill(context, colour, () => context.arc(x, y, radius, 0, TAU));
  fill(context, gradient(context, 140, SHORE, [hills[1], hills[0], sky[2]]), () => {
    context.moveTo(20, SHORE);
    context.quadraticCurveTo(220, 260, 300, 152);
    context.quadraticCurveTo(322, 143, 344, 152);
    context.quadraticCurveTo(430, 265, 660, SHORE);
  });
  paintHill(context, hills[0], 280, 17, 1);
  paintHill(context, hills[1], 305, 14, 4);
}

function paintTown(context, colour) {
  const random = seededRandom(3);
  for (let x = 520; x < WIDTH; x += 20 + 16 * random()) {
    const [width, height] = [18 + 10 * random(), 10 + 14 * random()];
    fill(context, colour, () => {
      context.rect(x, SHORE - height, width, height);
      context.moveTo(x - 4, SHORE - height);
      context.lineTo(x + width / 2, SHORE - height - 9);
      context.lineTo(x + width + 4, SHORE - height);
    });
    glow(context, x + 9, SHORE - height + 6, 14, '#ffb45e');
    fill(context, '#ffd98f', () => context.rect(x + 7, SHORE - height + 4, 4, 4));
  }
}

function paintGate(context, colour, x, base) {
  fill(context, colour, () => {
    for (const side of [-1, 1]) context.rect(x + 42 * side - 5, base - 118, 10, 118);
    context.rect(x - 62, base - 96, 124, 8);
    context.rect(x - 4, base - 118, 8, 24);
  });
  fill(context, colour, () => {
    context.moveTo(x - 82, base - 136);
    context.quadraticCurveTo(x, base - 118, x + 82, base - 136);
    context.lineTo(x + 74, base - 121);
    context.quadraticCurveTo(x, base - 107, x - 74, base - 121);
  });
}

const LANTERN_SPRITE = 160;
const lanternSprite = still(
  (context) => {
    glow(context, 80, 84, 76, '#ff9a45');
    fill(context, gradient(context, 58, 102, ['#f2683c', '#ffb054', '#fff4c4']), () => {
      context.moveTo(69, 101);
      context.bezierCurveTo(58, 70, 60, 58, 80, 58);
      context.bezierCurveTo(100, 58, 102, 70, 91, 101);
      context.quadraticCurveTo(80, 105, 69, 101);
    });
  },
  LANTERN_SPRITE,
  LANTERN_SPRITE,
);

/** Writes centred lines, each `[text, size]`, downwards from `top`. */
function write(context, lines, { x = WIDTH / 2, top, colour = '#ffffff', opacity = 1 }) {
  context.save();
  Object.assign(context, { fillStyle: colour, globalAlpha: opacity, textAlign: 'center' });
  let y = top;
  for (const [text, size] of lines) {
    context.font = `bold ${size}px "${FONT.family}"`;
    context.fillText(text, x, (y += 1.35 * size));
  }
  context.restore();
}

/** The song's own scene: lanterns rise from a river. It has no lettering, so all text over it is subtitles. */
export function river(palette) {
  const land = still((context) => {
    paintSky(context, palette);
    paintTown(context, palette.hills[2]);
  });
  const backdrop = still((context) => {
    context.drawImage(land, 0, 0);
    context.save();
    context.setTransform(1, 0, 0, -0.8, 0, 1.8 * SHORE);
    context.filter = 'blur(3px)';
    context.drawImage(land, 0, 0, WIDTH, SHORE, -8, 0, WIDTH + 16, SHORE);
    context.restore();
    const depths = ['55', 'd0', 'ff'].map((alpha) => palette.hills[3] + alpha);
    fill(context, gradient(context, SHORE, HEIGHT, depths), () => context.rect(0, SHORE, WIDTH, HEIGHT));
    const random = seededRandom(5);
    for (let ripple = 0; ripple < 26; ripple++) {
      const [x, y] = [palette.orb[0] + (random() - 0.5) * (50 + 4 * ripple), SHORE + 6 + 3 * ripple];
      context.globalAlpha = 0.45 * (1 - ripple / 26);
      fill(context, palette.orb[3], () => context.ellipse(x, y, 10 + 26 * random(), 1, 0, 0, TAU));
    }
    context.globalAlpha = 1;
    paintGate(context, palette.hills[3], 150, SHORE + 42);
    context.setTransform(1, 0, 0, -0.45, 0, 1.45 * (SHORE + 42));
    paintGate(context, `${palette.hills[3]}66`, 150, SHORE + 42);
  });
  const random = seededRandom(21);
  const lanterns = Array.from({ length: 20 }, (_, at) => ({
    x: 60 + ((at * 0.618) % 1) * 800,
    size: 36 + 100 * (at / 20) ** 2.2,
    launch: 44 * random() - 20,
  }));
  return (context, time) => {
    context.drawImage(backdrop, 0, 0);
    for (const { x, size, launch } of lanterns) {
      const flight = Math.max(0, time - launch);
      const rise = (size / 9) * (Math.hypot(flight, 2) - 2);
      const [left, top] = [x + 0.22 * rise - size / 2, SHORE + 0.25 * size - rise - size / 2];
      context.drawImage(lanternSprite, left, top, size, size);
    }
  };
}

/** The story around the song: a train on a viaduct, under a title. */
export function valley(palette, title) {
  const RAIL = 372;
  const backdrop = still((context) => {
    paintSky(context, palette);
    paintHill(context, palette.hills[2], 440, 22, 9);
    context.fillStyle = palette.hills[3];
    context.beginPath();
    context.rect(0, RAIL, WIDTH, HEIGHT - RAIL);
    for (let x = 12; x < WIDTH; x += 120) context.roundRect(x, RAIL + 18, 96, HEIGHT - RAIL - 18, [48, 48, 0, 0]);
    context.fill('evenodd');
    paintHill(context, palette.hills[3], 505, 16, 2);
  });
  return (context, time, seconds) => {
    context.drawImage(backdrop, 0, 0);
    for (let car = 0; car < 3; car++) {
      const x = 330 + 48 * time - 112 * car;
      fill(context, palette.hills[3], () => context.roundRect(x, RAIL - 31, 108, 30, [7, car ? 7 : 16, 2, 2]));
      fill(context, '#ffd98f', () => [0, 1, 2, 3, 4].map((at) => context.rect(x + 10 + 18 * at, RAIL - 23, 12, 10)));
    }
    write(context, title, { top: 28, opacity: ease((seconds - 0.4 - time) / 0.5) });
  };
}

/** Two people wait by the river. A bubble shows who is speaking, so late subtitles can be seen with the sound off. */
export function jetty(palette, lines, title) {
  const DECK = 410;
  const people = [
    { x: 400, height: 112, coat: '#e58a80' },
    { x: 560, height: 132, coat: '#6fb8b0' },
  ];
  const backdrop = still((context) => {
    // Before any lantern has left the water.
    river(palette)(context, -20);
    fill(context, '#4a3566', () => {
      context.rect(300, DECK, WIDTH - 300, 9);
      for (let x = 316; x < WIDTH; x += 104) context.rect(x, DECK - 14, 9, 46);
    });
    for (const { x, height, coat } of people) {
      const [neck, facing] = [DECK - height + 36, Math.sign(WIDTH / 2 - x)];
      fill(context, coat, () => context.roundRect(x - 23, neck, 46, height - 36, [23, 23, 4, 4]));
      fill(context, palette.hills[3], () => context.arc(x - 3 * facing, neck - 21, 20, 0, TAU));
      fill(context, '#ffe2b0', () => context.arc(x + 2 * facing, neck - 16, 16, 0, TAU));
      fill(context, palette.hills[3], () => context.arc(x + 10 * facing, neck - 18, 2, 0, TAU));
    }
  });
  return (context, time) => {
    context.drawImage(backdrop, 0, 0);
    write(context, title, { top: 28, opacity: ease((3.6 - time) / 0.4) });
    const line = lines.find(({ start, end }) => start <= time && time < end);
    if (!line) return;
    const { x, height } = people[line.speaker];
    const y = DECK - height - 52;
    fill(context, '#fff8ea', () => context.roundRect(x - 46, y - 26, 92, 52, 22));
    fill(context, '#fff8ea', () => [-10, 0, 10].map((dx) => context.lineTo(x + dx, y + (dx ? 24 : 39))));
    for (let bar = -2; bar <= 2; bar++) {
      const level = line.samples[Math.floor((time - line.start) * RATE) + 40 * (bar + 2)] ?? 0;
      const half = 4 + 13 * Math.min(1, (3 * Math.sqrt(Math.abs(level))) / 2);
      fill(context, palette.hills[1], () => context.roundRect(x + 13 * bar - 3.5, y - half, 7, 2 * half, 3.5));
    }
  };
}

export function advertisement() {
  const INK = '#1f4d3a';
  const backdrop = still((context) => {
    fill(context, '#f6efd9', () => context.rect(0, 0, WIDTH, HEIGHT));
    fill(context, '#cfe3a8', () => context.arc(270, 270, 165, 0, TAU));
    fill(context, INK, () => context.roundRect(190, 255, 160, 110, [6, 6, 70, 70]));
    fill(context, INK, () => context.roundRect(170, 372, 200, 10, 5));
    const lines = [
      ['AD BREAK', 22],
      ['Moonleaf Tea', 62],
      ['The song will be right back.', 26],
    ];
    write(context, lines, { x: 685, top: 185, colour: INK });
  });
  return (context, time) => {
    context.drawImage(backdrop, 0, 0);
    Object.assign(context, { strokeStyle: '#ffffff', lineWidth: 9, lineCap: 'round' });
    for (const x of [232, 270, 308]) {
      context.beginPath();
      for (let y = 165; y < 238; y += 3) context.lineTo(x + 8 * Math.sin(y / 13 + 3 * time + x), y);
      context.stroke();
    }
  };
}
