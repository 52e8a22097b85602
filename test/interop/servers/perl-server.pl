# Perl's RPC::XML, which writes UTF-8 and labels it us-ascii.
use strict;
use utf8;
use RPC::XML::Server;

$| = 1;
my $server = RPC::XML::Server->new(host => '127.0.0.1', port => 0);
$server->add_procedure({ name => 'city', signature => ['string'], code => sub { 'Köln €' } });
$server->add_procedure({ name => 'show', signature => ['string dateTime.iso8601'], code => sub { "at $_[0]" } });
$server->add_procedure({
    name      => 'codes',
    signature => ['string string'],
    code      => sub { join ',', map { ord } split //, $_[0] },
});
print 'port ', $server->port, "\n";
$server->server_loop;
