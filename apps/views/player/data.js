// The shape of the JSON that `lrpcsim inspect --html` puts in the page.

/**
 * @typedef {object} Generation
 * @property {string} title
 * @property {string} scheme
 * @property {number} generation
 * @property {string} ring
 * @property {number} size rows of the generation, and so the full rank
 * @property {NetworkNode[]} nodes
 * @property {Link[]} links
 * @property {Transmission[]} transmissions in order of sent_s
 * @property {Sink[]} sinks including the relays that decode
 */

/**
 * @typedef {object} NetworkNode
 * @property {string} id
 * @property {"source" | "relay" | "sink"} role
 * @property {boolean} also_sink of a source
 * @property {boolean} decodes
 * @property {boolean} attacks
 * @property {number} x from 0 to 1
 * @property {number} y from 0 to 1
 */

/** @typedef {{from: string, to: string, air: boolean}} Link */

/**
 * @typedef {object} Transmission
 * @property {number} id
 * @property {number} link an index into the links
 * @property {string} from
 * @property {string} to
 * @property {string[]} senders several if radios talked at once
 * @property {number} sent_s
 * @property {number} end_s when the link was free again
 * @property {number | null} arrived_s
 * @property {number[]} inputs the ids of what was forwarded or mixed into it
 * @property {boolean} lost
 * @property {boolean} damaged by this link or its sender
 * @property {string | null} damage the name of the model or attack
 * @property {boolean} spoilt it carries an error, its own or an input's
 * @property {string | null} dropped why its receiver dropped it
 * @property {number} attempt rises when the generation restarts
 * @property {string | null} coefficients one word for each column
 * @property {number | null} rank_added
 * @property {number | null} rank the free rank after it, if a sink took it
 * @property {number[] | null} error_profile of the true error at that sink after it
 */

/**
 * @typedef {object} Sink
 * @property {string} sink
 * @property {boolean} is_relay
 * @property {"delivered" | "corrupted" | "failed"} outcome
 * @property {number} decided_s
 * @property {string[]} story
 * @property {string[]} true_error
 * @property {DecoderTry[]} tries
 */

/**
 * @typedef {object} DecoderTry
 * @property {number | null} after the id of the last transmission that the sink had
 * @property {number} time_s
 * @property {number} packets
 * @property {string} result
 * @property {{decoder: string, result: string, explanation: DecoderStep[]}[]} attempts
 */

/** @typedef {{title: string, lines: string[], is_first_difference: boolean}} DecoderStep */

/** @returns {Generation} */
function readGeneration() {
    return JSON.parse(byId("data").textContent || "");
}
