-- The baseline for the upsert: COPY and merge, writing only the rows that differ.
-- Run it with psql --single-transaction.
create temp table feed (like orders);
\copy feed from pstdin csv header
analyze feed;
insert into orders as o select * from feed
  on conflict (id) do update
    set (sku, customer, email, category, quantity, price, ordered_on, tags, note) =
        (excluded.sku, excluded.customer, excluded.email, excluded.category, excluded.quantity, excluded.price,
         excluded.ordered_on, excluded.tags, excluded.note)
    where o is distinct from excluded;
