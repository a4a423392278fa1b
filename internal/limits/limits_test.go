package limits_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

func period(d time.Duration) string { return text.Period(int64(d.Seconds())) }

var figures = map[string]string{
	"FetchedObjectSize": text.Size(limits.FetchedObjectSize), "NotificationSize": text.Size(limits.NotificationSize),
	"RepositorySize": text.Size(limits.RepositorySize), "RepositoryFiles": text.Number(limits.RepositoryFiles),
	"Deltas": text.Number(limits.Deltas), "RepositoriesPerAnchor": text.Number(limits.RepositoriesPerAnchor),
	"Transfers": text.Number(limits.Transfers), "TransfersPerHost": text.Number(limits.TransfersPerHost),
	"TimeoutsPerHost": text.Number(limits.TimeoutsPerHost),
	"ConnectTime":     period(limits.ConnectTime), "SilenceTime": period(limits.SilenceTime),
	"RepositoryTime": period(limits.RepositoryTime), "LockTime": period(limits.LockTime),
	"SelfSignedSize": text.Size(limits.SelfSignedSize), "FetchTime": period(limits.FetchTime),
	"DirectoriesPerHost": text.Number(limits.DirectoriesPerHost), "CacheSize": text.Size(limits.CacheSize),
	"RunsBehind": text.Number(limits.RunsBehind), "FallbackTime": period(limits.FallbackTime),
	"FirstRepairWait": period(limits.FirstRepairWait), "LongestRepairWait": period(limits.LongestRepairWait),

	"ObjectSize": text.Size(limits.ObjectSize), "ASN1Depth": text.Number(limits.ASN1Depth), "PathDepth": text.Number(limits.PathDepth),
	"Entries": text.Number(limits.Entries), "ASPAProviders": text.Number(limits.ASPAProviders),
	"RouterASNs": text.Number(limits.RouterASNs),
	"URIs":       text.Number(limits.URIs), "NameLength": text.Size(limits.NameLength), "Findings": text.Number(limits.Findings),
	"ArchiveDepth": text.Number(limits.ArchiveDepth), "NestedZipSize": text.Size(limits.NestedZipSize),
	"ExpandedSize":   text.Size(limits.ExpandedSize),
	"ExpansionRatio": text.Number(limits.ExpansionRatio), "ExpansionGrace": text.Size(limits.ExpansionGrace),
	"Files":        text.Number(limits.Files),
	"BytesPerFile": text.Size(limits.BytesPerFile), "FileGrace": text.Number(limits.FileGrace), "XMLTag": text.Size(limits.XMLTag),
	"WindowSize": text.Size(limits.WindowSize), "Nodes": text.Number(limits.Nodes),
	"SkippedSize": text.Size(limits.SkippedSize), "SkippedRatio": text.Number(limits.SkippedRatio),
	"XMLProlog":   text.Size(limits.XMLProlog),
	"ListEntries": text.Number(limits.ListEntries), "RouteLength": text.Size(limits.RouteLength),

	"ExportSize": text.Size(limits.ExportSize), "ExportHead": text.Size(limits.ExportHead),
	"PageExportSize": text.Size(limits.PageExportSize), "PageExportTime": period(limits.PageExportTime),
	"PathsToKey": text.Number(limits.PathsToKey), "DerivedRanges": text.Number(limits.DerivedRanges),
	"ReportedRanges": text.Number(limits.ReportedRanges), "MappedAnchors": text.Number(limits.MappedAnchors),
	"RetrievalSize": text.Size(limits.RetrievalSize), "RetrievalTime": text.Period(int64(limits.RetrievalTime.Seconds())),
	"PageSize": text.Size(limits.PageSize), "StoredSize": text.Size(limits.StoredSize), "LinkSize": text.Size(limits.LinkSize),
}

func TestManualStatesEveryLimit(t *testing.T) {
	manual, err := os.ReadFile("../../docs/limits.md")
	if err != nil {
		t.Fatal(err)
	}
	stated := map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\| (.*?) \\|").FindAllStringSubmatch(string(manual), -1) {
		stated[row[1]] = row[2]
	}
	var nodes []ast.Node
	for _, file := range []string{"limits.go", "fetching.go"} {
		source, err := parser.ParseFile(token.NewFileSet(), file, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		nodes = slices.AppendSeq(nodes, ast.Preorder(source))
	}
	for _, node := range nodes {
		if constant, ok := node.(*ast.ValueSpec); ok {
			name := constant.Names[0].Name
			if figures[name] == "" || stated[name] != figures[name] {
				t.Errorf("docs/limits.md gives %s as %q, and this test's figures as %q", name, stated[name], figures[name])
			}
			delete(stated, name)
		}
	}
	if len(stated) > 0 {
		t.Errorf("docs/limits.md states limits that do not exist: %v", stated)
	}
}
