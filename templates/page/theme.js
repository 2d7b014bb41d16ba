// Light or dark, against what the system prefers.

/** It gives the scheme that is now in force. */
export function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
  return style.colorScheme;
}
