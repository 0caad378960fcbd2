-- Follows upsert-by-hand.sql in its transaction, to make the baseline for a sync.
delete from orders o where not exists (select from feed f where f.id = o.id);
