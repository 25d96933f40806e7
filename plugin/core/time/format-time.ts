/** `1:02:03.45`, or `2:03.45` under an hour. A time below zero is written as zero. */
export function formatTime(seconds: number, decimals = 2): string {
  const rounded = Math.round(Math.max(0, seconds) * 10 ** decimals) / 10 ** decimals;
  const [hours, minutes] = [Math.floor(rounded / 3600), Math.floor(rounded / 60) % 60];
  const rest = (rounded % 60).toFixed(decimals).padStart(decimals ? 3 + decimals : 2, '0');
  return hours ? `${hours}:${String(minutes).padStart(2, '0')}:${rest}` : `${minutes}:${rest}`;
}
