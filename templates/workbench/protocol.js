// The types of what the engine is asked and answers. `src/api/workbench/` has the same.
// Only the type checker reads this file.

/**
 * @typedef {import("../page/formulas.js").Data} Drawing
 * @typedef {{line: number, character: number}} Position From 0, in UTF-16 units.
 * @typedef {[Position, Position]} Range
 *
 * @typedef {object} Work
 * @property {string} language
 * @property {?string} semantics
 * @property {Record<string, string>} files
 * @property {string} [text]
 * @property {string} [name]
 * @property {?string} [goal]
 * @property {boolean} [detects]
 * @property {string} [names]
 *
 * @typedef {object} Message
 * @property {"error" | "hole" | "note"} severity
 * @property {string} title
 * @property {?string} detail
 * @property {?string} help
 * @property {[string, string][]} notes
 * @property {?Range} range
 * @property {?string} elsewhere
 *
 * @typedef {{semantics: string, program: string}} Example
 * @typedef {{about: string, semantics: string[], examples: Example[], source: string}} Description
 *
 * @typedef {object} Derived
 * @property {string} semantics
 * @property {string[]} results
 * @property {Message[]} messages
 * @property {boolean} has_graph
 * @property {boolean} is_cut
 * @property {Drawing} drawing
 *
 * @typedef {object} JudgedStep
 * @property {?Range} range
 * @property {"right" | "wrong" | "open" | "unjudged" | "aside"} state
 * @property {number[]} premises
 *
 * @typedef {object} Judged
 * @property {string} verdict
 * @property {number} errors
 * @property {number} holes
 * @property {string[]} languages
 * @property {Message[]} messages
 * @property {JudgedStep[]} steps
 * @property {Drawing[]} drawings
 * @property {boolean} is_plain
 * @property {?number} trace_end
 *
 * @typedef {object} Advice
 * @property {string[]} parts Every second one is a blank.
 * @property {string[]} rules
 * @property {Drawing} drawing
 * @property {?string} named
 * @property {string[]} hints
 * @property {{fix: string, title: string}[]} fixes
 *
 * @typedef {{kind: "rule", name: string} | {kind: "blanks", values: string[]} | {kind: "fix", fix: string}
 *   | {kind: "reveal" | "continue"}} Change
 *
 * @typedef {object} Answers By the kind of job.
 * @property {Description} describe
 * @property {{drawing: Drawing}} rules
 * @property {Derived} derive
 * @property {{drawing: Drawing}} graph
 * @property {Judged} check
 * @property {string[]} suggest
 * @property {Advice} advise
 * @property {string} edit
 * @property {{goal: string, start: string}} exercise
 * @property {string} export
 * @property {string} decode
 */

/**
 * @template T
 * @typedef {{done: T, failed?: undefined} | {failed: Message[], done?: undefined}} Answer
 */

export {};
