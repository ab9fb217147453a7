// A node for netknit's lab. Check it with:  netknit lab handshake -- go run node.go
//
// One process plays every node. So keep nothing in a global variable: what a node must
// remember goes in Memory. To debug, print as usual: it goes to standard error.
package main

import (
	"encoding/json"
	"io"
	"os"
)

// Message is what nodes send each other. Add the fields that you need, each with a capital letter.
// The first message of a step goes to u, with Type "introduce", the Step and u's Partner.
type Message struct {
	Type    string `json:"type"`
	Step    int    `json:"step"`
	Partner int    `json:"partner,omitempty"`
	State   string `json:"state,omitempty"`
}

// Memory is what a node remembers between events. Go ranges over a map in random order, so sort its keys first.
type Memory struct{}

// Disk is like Memory, but a crash does not erase it. Only the stage `restart` needs it.
type Disk struct{}

// Node is all that a node has. What handle changes here is kept.
type Node struct {
	State  string `json:"state"`
	Edges  []int  `json:"edges"`
	Memory Memory `json:"memory"`
	Disk   Disk   `json:"disk"`
	Send   []Sent `json:"send"`
}

// Scheduler is the sender of "introduce" and "restart".
const Scheduler = -1

// handle takes one message to the node whose number is me.
func handle(node *Node, me int, from int, message Message) {
	// Your handshake goes here.
}

// delta gives u's new state, v's new state and the new edge. u is the node that was introduced.
func delta(a string, b string, edge bool) (string, string, bool) {
	if after, found := rules[triple{a, b, edge}]; found {
		return after.a, after.b, after.edge
	}
	return a, b, edge
}

func (node *Node) send(to int, message Message) {
	node.Send = append(node.Send, Sent{To: to, Message: message})
}

// setTimer takes a number of ticks, or a range for a random time, such as []int{1, 20}.
func (node *Node) setTimer(me int, after any, message Message) {
	node.Send = append(node.Send, Sent{To: me, After: after, Message: message})
}

// done ends a step.
func (node *Node) done(step int) {
	node.Send = append(node.Send, Sent{To: "observer", Message: Message{Type: "done", Step: step}})
}

func (node *Node) hasEdge(other int) bool {
	for _, neighbour := range node.Edges {
		if neighbour == other {
			return true
		}
	}
	return false
}

func (node *Node) setEdge(other int, isOn bool) {
	// This is not nil, which would be written as null and leave the edges as they were.
	edges := []int{}
	for _, neighbour := range node.Edges {
		if neighbour != other {
			edges = append(edges, neighbour)
		}
	}
	if isOn {
		edges = append(edges, other)
	}
	node.Edges = edges
}

// The rest reads events and writes replies.

// Sent is one item of a reply's "send".
type Sent struct {
	To      any     `json:"to"`
	After   any     `json:"after,omitempty"`
	Message Message `json:"message"`
}

type triple struct {
	a, b string
	edge bool
}

var rules map[triple]triple

func tripleOf(parts []any) triple {
	return triple{parts[0].(string), parts[1].(string), parts[2].(float64) == 1}
}

func main() {
	events, replies := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	os.Stdout = os.Stderr
	for {
		var event struct {
			Node
			Rules   [][]any
			Me      int
			From    any
			Message Message
		}
		if err := events.Decode(&event); err == io.EOF {
			return
		} else if err != nil {
			panic(err)
		}

		var reply any = struct{}{}
		if event.Rules != nil {
			rules = map[triple]triple{}
			for _, rule := range event.Rules {
				rules[tripleOf(rule[:3])] = tripleOf(rule[3:])
			}
		} else {
			from := Scheduler
			if number, isNode := event.From.(float64); isNode {
				from = int(number)
			}
			handle(&event.Node, event.Me, from, event.Message)
			reply = event.Node
		}
		if err := replies.Encode(reply); err != nil {
			panic(err)
		}
	}
}
