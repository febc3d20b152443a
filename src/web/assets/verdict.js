// Keeping or rejecting one parallel.

/** @type {(target: Passage, source: Passage) => Child} The target has no `work` if it is typed Latin. */
export const verdictControls = () => null;
