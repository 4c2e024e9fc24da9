//! Perfect simulation: exact, independent draws from Markov chains.
