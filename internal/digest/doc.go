// Package digest is SHA-256 for the hashes that loading takes of every file.
package digest
