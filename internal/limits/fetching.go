package limits

import "time"

// The bounds on kedge fetch.
const (
	// FetchedObjectSize bounds one file of a repository. A larger one is left out.
	FetchedObjectSize = 8 << 20
	// NotificationSize bounds an RRDP notification file.
	NotificationSize = 16 << 20
	// RepositorySize bounds what one attempt on one repository may bring, once decompressed.
	RepositorySize int64 = 4 << 30
	// RepositoryFiles bounds the files that one attempt may bring.
	RepositoryFiles = 750_000
	// SelfSignedSize bounds the self-signed certificates in all repositories, because they stay in memory.
	SelfSignedSize = 64 << 20
	// CacheSize bounds the repositories in the cache, unless --max-cache says otherwise.
	CacheSize = 16 << 30
	// Deltas bounds the deltas that are applied in one run. With more, the snapshot is cheaper.
	Deltas = 300
	// RunsBehind bounds the runs in a row that ignore a notification with a lower serial.
	RunsBehind = 2
	// RepositoriesPerAnchor bounds the repositories that one anchor's CAs may have asked.
	RepositoriesPerAnchor = 1000
	// DirectoriesPerHost bounds the rsync directories that --for asks of one host. For more, the whole repository is cheaper.
	DirectoriesPerHost = 16
	// Transfers bounds the attempts that run at once. Each CA has a share of them.
	Transfers = 128
	// TransfersPerHost keeps one host from taking every turn.
	TransfersPerHost = 4
	// TimeoutsPerHost bounds the attempts in a row that run out of time on a host while another waits for its turn there.
	TimeoutsPerHost = 2 * TransfersPerHost

	// ConnectTime bounds the making of a connection.
	ConnectTime = 15 * time.Second
	// SilenceTime bounds the wait for a server's next byte.
	SilenceTime = 30 * time.Second
	// RepositoryTime bounds one attempt on one repository, unless --timeout says otherwise.
	RepositoryTime = 15 * time.Minute
	// FetchTime bounds all the fetching of one run, unless --deadline says otherwise.
	FetchTime = 30 * time.Minute
	// FallbackTime bounds the age of a cache that stands in for a failed RRDP server, before rsync is tried.
	FallbackTime = 2 * time.Hour
	// FirstRepairWait is the least time between two repairs of a repository. It doubles with each.
	FirstRepairWait = time.Hour
	// LongestRepairWait is where the doubling ends.
	LongestRepairWait = 24 * time.Hour
	// LockTime bounds the wait for another run to end.
	LockTime = 10 * time.Minute
)
