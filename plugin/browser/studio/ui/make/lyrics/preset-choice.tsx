import { PRESETS } from '../../../../../core/subtitles/edit/presets.ts';
import { choosePreset } from '../../../state/lyrics.ts';

/** Each style is shown half sung. The sample is a picture, so its colours are the style's and not the page's. */
export function PresetChoice({ chosen }: { chosen: string | undefined }) {
  return (
    <fieldset class="chips presets">
      <legend>Style</legend>
      {PRESETS.map((preset) => (
        <label key={preset.name}>
          <input
            class="visually-hidden"
            type="radio"
            name="preset"
            aria-label={preset.name}
            checked={preset.name === chosen}
            onChange={() => choosePreset(preset)}
          />
          <svg viewBox="0 0 96 40" aria-hidden="true">
            <linearGradient id={`fill-${preset.name}`}>
              <stop offset="0.55" stop-color={preset.sung} />
              <stop offset="0.55" stop-color={preset.unsung} />
            </linearGradient>
            <text
              x="48"
              y="27"
              fill={`url(#fill-${preset.name})`}
              stroke={preset.outline}
              font-style={preset.isItalic ? 'italic' : 'normal'}
            >
              {preset.name}
            </text>
          </svg>
        </label>
      ))}
    </fieldset>
  );
}
